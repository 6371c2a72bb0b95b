tap485_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.cpp$")
add_library(analyzer STATIC ${sources})
tap485_by_folder(analyzer)
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS TAP485_VERSION="${PROJECT_VERSION}")
target_link_libraries(analyzer
    PUBLIC dissectors Threads::Threads
    PRIVATE Boost::program_options Iconv::Iconv nlohmann_json::nlohmann_json PkgConfig::libcrypto PkgConfig::libpcap
            PkgConfig::libzip PkgConfig::libzstd PkgConfig::zlib)

add_executable(tap485 cli/main.cpp)
target_link_libraries(tap485 PRIVATE analyzer)

set(generated ${PROJECT_BINARY_DIR}/share)
file(MAKE_DIRECTORY ${generated})
# The man page and the completion come from the table that --help and the parser use.
add_custom_command(TARGET tap485 POST_BUILD
    COMMAND tap485 help man > ${generated}/tap485.1
    COMMAND gzip -9nf ${generated}/tap485.1
    COMMAND tap485 help bash > ${generated}/tap485)
