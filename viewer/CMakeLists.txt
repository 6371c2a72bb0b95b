# The logic needs no window, so it is built and tested everywhere.
tap485_sources(sources model)
add_library(viewer_model STATIC EXCLUDE_FROM_ALL ${sources})
target_link_libraries(viewer_model PUBLIC analyzer)

if(NOT TAP485_VIEWER)
    return()
endif()
pkg_check_modules(graphics QUIET IMPORTED_TARGET imgui stb glfw3 gl fontconfig)
if(NOT graphics_FOUND)
    set(packages "libimgui-dev libstb-dev libglfw3-dev libgl-dev libfontconfig-dev")
    if(NOT TAP485_VIEWER STREQUAL "AUTO")
        message(FATAL_ERROR "The viewer needs: ${packages}")
    endif()
    message(STATUS "Not building the viewer, which needs: ${packages}")
    return()
endif()

tap485_sources(sources ui)
add_library(viewer_ui STATIC ${sources})
target_link_libraries(viewer_ui PUBLIC viewer_model PkgConfig::graphics ${CMAKE_DL_LIBS})

add_executable(tap485-view main.cpp window.cpp)
target_link_libraries(tap485-view PRIVATE viewer_ui)
