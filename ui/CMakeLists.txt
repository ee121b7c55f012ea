find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets OpenGLWidgets)

file(GLOB ui_sources CONFIGURE_DEPENDS */*.cpp */*.h)

# Everything but main, so that the tests drive the real window.
add_library(meshscope_ui STATIC ${ui_sources})
set_target_properties(meshscope_ui PROPERTIES AUTOMOC ON)
target_include_directories(meshscope_ui PUBLIC .)
target_compile_definitions(meshscope_ui PUBLIC
  MESHSCOPE_HELPERS_TO_SAMPLES="${MESHSCOPE_HELPERS_TO_SAMPLES}")
target_link_libraries(meshscope_ui PUBLIC meshscope Qt6::Widgets Qt6::OpenGLWidgets)

# Qt's headers take most of the compile time, so each folder is compiled as one unit. The window
# does no heavy work of its own, which makes -O1 enough.
set_target_properties(meshscope_ui PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS ui_sources)
  string(REGEX REPLACE ".*/([^/]+)/[^/]+$" "\\1" folder ${source})
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()
target_compile_options(meshscope_ui PUBLIC $<$<CONFIG:Release>:-O1>)

add_executable(meshscope-window main.cpp)
target_link_libraries(meshscope-window PRIVATE meshscope_ui)
