/* Builds a cube whose corners are coloured by their place, and prints it twice: as it was given,
 * with 24 points, and collapsed, with 8. It needs no GL context. */
#include <meshscope/builder.h>
#include <stdlib.h>

/* Bits 0, 1 and 2 of a corner's number give its X, Y and Z, and its red, green and blue. */
static void add_corner(ms_builder *builder, int corner) {
    float x = (float)(corner & 1);
    float y = (float)(corner >> 1 & 1);
    float z = (float)(corner >> 2 & 1);
    ms_builder_color(builder, x, y, z);
    ms_builder_vertex(builder, 2 * x - 1, 2 * y - 1, 2 * z - 1);
}

static bool print_cube(ms_builder *builder, bool collapse, const char *title, ms_error *error) {
    static const int faces[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {1, 3, 7, 5},
                                    {0, 4, 6, 2}, {2, 6, 7, 3}, {0, 1, 5, 4}};
    ms_builder_collapse(builder, collapse);
    ms_builder_begin(builder, MS_QUADS);
    for (int face = 0; face < 6; face++) {
        for (int corner = 0; corner < 4; corner++) {
            add_corner(builder, faces[face][corner]);
        }
    }
    return ms_builder_end(builder, error) && ms_builder_print(builder, title, stdout, error);
}

int main(void) {
    ms_error error = {0};
    ms_builder *builder = ms_builder_create(&error);
    bool ok = builder && print_cube(builder, false, "As given", &error) && puts("") >= 0 &&
              print_cube(builder, true, "Collapsed", &error);
    ms_builder_destroy(builder);
    if (!ok) {
        fprintf(stderr, "color_cube: %s\n", error.message);
    }
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
