find_package(Threads REQUIRED)
pkg_check_modules(EGL REQUIRED IMPORTED_TARGET egl)

add_library(meshscope_headless STATIC headless.c)
target_include_directories(meshscope_headless PUBLIC . ../renderer/include)
target_link_libraries(meshscope_headless PRIVATE PkgConfig::EGL)

add_executable(meshscope_cli
  command_check.c command_diff.c command_draw.c command_dump.c command_info.c command_view.c
  commands.c console.c help.c main.c options.c overlays.c request.c scene_options.c session.c
  shader_checks.c values.c)
set_target_properties(meshscope_cli PROPERTIES OUTPUT_NAME meshscope)
target_compile_definitions(meshscope_cli PRIVATE
  MESHSCOPE_BIN_TO_HELPERS="${MESHSCOPE_BIN_TO_HELPERS}")
target_link_libraries(meshscope_cli PRIVATE meshscope meshscope_headless Threads::Threads)
if(TARGET meshscope-assimp)
  add_dependencies(meshscope_cli meshscope-assimp)
endif()
if(MESHSCOPE_SANITIZE)
  target_compile_definitions(meshscope_cli PRIVATE MESHSCOPE_SANITIZE)
endif()
