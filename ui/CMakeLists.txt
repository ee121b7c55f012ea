find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets OpenGLWidgets)

file(GLOB ui_sources CONFIGURE_DEPENDS */*.cpp */*.h)

# Everything but main, so that the tests drive the real window.
add_library(meshscope_ui STATIC ${ui_sources})
set_target_properties(meshscope_ui PROPERTIES AUTOMOC ON)
target_include_directories(meshscope_ui PUBLIC .)
target_compile_definitions(meshscope_ui PUBLIC
  MESHSCOPE_HELPERS_TO_SAMPLES="${MESHSCOPE_HELPERS_TO_SAMPLES}")
target_link_libraries(meshscope_ui PUBLIC meshscope Qt6::Widgets Qt6::OpenGLWidgets)
target_precompile_headers(meshscope_ui PRIVATE precompiled.h)

add_executable(meshscope-window main.cpp)
target_link_libraries(meshscope-window PRIVATE meshscope_ui)
