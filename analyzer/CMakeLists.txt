tap485_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.cpp$")
add_library(analyzer STATIC ${sources})
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS TAP485_VERSION="${PROJECT_VERSION}")
target_link_libraries(analyzer
    PUBLIC dissectors Threads::Threads
    PRIVATE Boost::program_options Iconv::Iconv nlohmann_json::nlohmann_json PkgConfig::libcrypto PkgConfig::libpcap
            PkgConfig::libzip PkgConfig::libzstd PkgConfig::zlib)

add_executable(tap485 cli/main.cpp)
target_link_libraries(tap485 PRIVATE analyzer)
