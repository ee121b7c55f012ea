# Builds inside meshscope's own tree, or alone against an installed meshscope.
cmake_minimum_required(VERSION 3.21)
project(meshscope_samples LANGUAGES C)
enable_testing()

if(NOT TARGET meshscope::meshscope)
  find_package(meshscope REQUIRED)
endif()

add_executable(sample_color_cube color_cube.c)
target_link_libraries(sample_color_cube PRIVATE meshscope::meshscope)

# The last quad is corners 0 1 5 4: elements 20 to 23 as given, and 0 3 5 4 once collapsed.
add_test(NAME sample_color_cube COMMAND sample_color_cube)
set_tests_properties(sample_color_cube PROPERTIES LABELS samples FAIL_REGULAR_EXPRESSION "color_cube:|Sanitizer"
  PASS_REGULAR_EXPRESSION
  "^As given\n+Drawing 24 points.*Drawing 24 array elements:.* 20 +21 +22 +23\n+Collapsed\n+Drawing 8 points.*Drawing 24 array elements:.* 0 +3 +5 +4\n$")

find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)
add_executable(sample_ripple ripple.c)
target_link_libraries(sample_ripple PRIVATE meshscope::meshscope OpenGL::OpenGL OpenGL::EGL m)

# At the centre the height is the cosine of the phase: 1, 0, -1, 0.
add_test(NAME sample_ripple COMMAND sample_ripple)
set_tests_properties(sample_ripple PROPERTIES LABELS samples FAIL_REGULAR_EXPRESSION "ripple:|Sanitizer"
  PASS_REGULAR_EXPRESSION
  "^Frame 0: brightness 25[45] .*Frame 1: brightness 12[6-9] .*Frame 2: brightness [01] .*Frame 3: brightness 12[6-9] ")
