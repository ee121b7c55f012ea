pkg_check_modules(EGL REQUIRED IMPORTED_TARGET egl)

add_library(meshscope_headless STATIC headless.c)
target_include_directories(meshscope_headless PUBLIC . ../renderer/include)
target_link_libraries(meshscope_headless PRIVATE PkgConfig::EGL)
