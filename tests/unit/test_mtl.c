#include "support/reading.h"

#define MODEL "v 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n"

static const ms_model *with_library(const char *text) {
    scratch_text("a.mtl", text);
    return read_text("a.obj", "mtllib a.mtl\n" MODEL);
}

static const ms_material *material_of(const ms_model *model) {
    assert_true(model->meshes[0].info.material >= 0);
    return &model->materials[model->meshes[0].info.material];
}

static void assert_color(const float *color, float red, float green, float blue) {
    assert_memory_equal(color, ((float[]){red, green, blue}), 3 * sizeof(float));
}

static void the_usual_statements_are_read(void **state) {
    (void)state;
    const ms_model *model =
        with_library("newmtl other\nKd 0 0 1\n\nNEWMTL a\r\n\tKa 0.1 0.2 0.3\r\n"
                     "kd 0.5\nKs 1 0 1 # pink\nKe 0 2 0\nNs 96\nd 0.25\n"
                     "illum 2\nNi 1.45\nTf 1 1 1");
    const ms_material *material = material_of(model);
    assert_int_equal(model->info.materials, 2);
    assert_int_equal(material->shading, MS_SHADING_PHONG);
    assert_color(material->ambient, 0.1F, 0.2F, 0.3F);
    assert_color(material->diffuse, 0.5F, 0.5F, 0.5F);
    assert_color(material->specular, 1, 0, 1);
    assert_color(material->emissive, 0, 2, 0);
    assert_near(material->shininess, 96, 0);
    assert_near(material->opacity, 0.25, 0);
    assert_int_equal(material->alpha_mode, MS_ALPHA_BLEND);
    assert_string_equal(material->not_drawn, "Ni, Tf");
    assert_int_equal(ms_findings_count(model->warnings), 0);
    assert_int_equal(model->info.files, 2);
}

static void roughness_or_metal_makes_it_pbr(void **state) {
    (void)state;
    const ms_material *material = material_of(with_library("newmtl a\nPr 0.25\nPm 1\n"));
    assert_int_equal(material->shading, MS_SHADING_PBR);
    assert_near(material->roughness, 0.25, 0);
    assert_near(material->metallic, 1, 0);
}

static void invisible_materials_are_warned_of_once(void **state) {
    (void)state;
    const ms_model *model = with_library("newmtl a\nKd 1 1 1\nTr 1\nnewmtl b\nd 0\n");
    assert_int_equal(ms_findings_count(model->warnings), 1);
    assert_int_equal(warning_of(model, "zero-opacity")->place.at, 3);
    assert_int_equal(warning_of(model, "zero-opacity")->count, 2);
    assert_contains(warning_of(model, "zero-opacity")->file, "a.mtl");
    assert_near(material_of(with_library("newmtl a\nd 1\nTr 1\n"))->opacity, 1, 0);
}

static void texture_options_stand_before_or_after_the_name(void **state) {
    (void)state;
    scratch_text("1 old wall.png", "");
    const ms_material *material = material_of(with_library(
        "newmtl a\nmap_Kd -blendu off -s 2 3 1 -o 0.5 -clamp on -mm 0 1 1 old wall.png\n"
        "map_Bump 1 old wall.png -bm 0.25\nnorm \"1 old wall.png\"\n"));
    const ms_texture *diffuse = &material->textures[MS_TEXTURE_DIFFUSE];
    assert_string_equal(diffuse->reference, "1 old wall.png");
    assert_memory_equal(diffuse->scale, ((float[]){2, 3}), sizeof diffuse->scale);
    assert_memory_equal(diffuse->offset, ((float[]){0.5F, 0}), sizeof diffuse->offset);
    assert_int_equal(diffuse->wrap[1], MS_WRAP_CLAMP);
    assert_color(material->diffuse, 1, 1, 1);
    assert_near(material->textures[MS_TEXTURE_BUMP].strength, 0.25, 0);
    assert_non_null(diffuse->image);
    assert_ptr_equal(material->textures[MS_TEXTURE_BUMP].image, diffuse->image);
    assert_ptr_equal(material->textures[MS_TEXTURE_NORMAL].image, diffuse->image);
}

static void textures_are_found_as_people_name_them(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"maps\\wood.png", "maps/wood.png"},
                                           {".\\MAPS\\Wood.PNG", "maps/wood.png"},
                                           {"C:\\Users\\me\\art\\maps\\wood.png", "maps/wood.png"},
                                           {"/home/someone/stone.png", "stone.png"},
                                           {"file:///D:/x/STONE.png", "stone.png"},
                                           {"\\\\server\\share\\moss.png", "Textures/moss.png"},
                                           {"T\xdcR.png", "tür.png"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_text(cases[i][1], "");
        text_buffer text = {0};
        text_append_format(&text, "newmtl a\nmap_Kd %s\n", cases[i][0]);
        const ms_image *image = material_of(with_library(text.data))->textures[0].image;
        assert_non_null(image);
        assert_true(text_ends_with_fold(ms_image_name(image), cases[i][1]));
        assert_true(file_exists(ms_image_name(image)));
        free(text.data);
    }
}

static void a_library_in_a_folder_looks_there_and_beside_the_model(void **state) {
    (void)state;
    scratch_text("lib/My Paints.mtl", "newmtl a\nmap_Kd near.png\nmap_Ks far.png\n");
    scratch_text("lib/near.png", "");
    scratch_text("far.png", "");
    scratch_text("second.mtl", "newmtl b\n");
    const ms_model *model = read_text("a.obj", "mtllib lib\\my paints.MTL second.mtl\n" MODEL);
    assert_int_equal(model->info.materials, 2);
    assert_int_equal(model->info.files, 5);
    assert_int_equal(ms_findings_count(model->warnings), 0);
}

static void a_neighbouring_folder_is_found_by_its_name(void **state) {
    (void)state;
    scratch_text("export/a.mtl", "newmtl a\nmap_Kd D:\\art\\paint\\red.png\n");
    scratch_text("paint/red.png", "");
    assert_non_null(
        material_of(read_text("export/a.obj", "mtllib a.mtl\n" MODEL))->textures[0].image);
}

static void a_highlight_without_an_edge_is_kept_and_explained(void **state) {
    (void)state;
    const ms_model *model = with_library("newmtl a\nKs 0.5\nNs 0\nnewmtl b\nKs 0\nNs 0\n");
    assert_near(material_of(model)->shininess, 0, 0);
    assert_int_equal(warning_of(model, "zero-shininess")->count, 1);
    assert_int_equal(warning_of(model, "zero-shininess")->place.at, 3);
}

static void missing_things_are_warnings(void **state) {
    (void)state;
    const ms_model *model = with_library("newmtl a\n\nmap_Kd gone.png\nmap_Ks gone.png\n");
    assert_int_equal(ms_findings_count(model->warnings), 1);
    assert_int_equal(warning_of(model, "missing-file")->place.at, 3);
    assert_string_equal(material_of(model)->textures[0].reference, "gone.png");

    model = read_text("a.obj", "\nmtllib gone.mtl\n" MODEL);
    assert_int_equal(ms_findings_count(model->warnings), 1);
    assert_int_equal(warning_of(model, "missing-file")->place.at, 2);
    assert_string_equal(material_of(model)->name, "a");

    assert_int_equal(warning_of(with_library("newmtl b\n"), "missing-material")->place.at, 5);
    assert_int_equal(warning_of(with_library("newmtl a\nKd red\n"), "unknown-statement")->place.at,
                     2);
}

static void a_folder_or_device_is_no_texture(void **state) {
    (void)state;
    scratch_text("folder/file", "");
    const ms_model *model = with_library("newmtl a\nmap_Kd folder\nmap_Ks /dev/null\n");
    assert_int_equal(ms_findings_count(model->warnings), 2);
    assert_null(material_of(model)->textures[MS_TEXTURE_DIFFUSE].image);
    assert_null(material_of(model)->textures[MS_TEXTURE_SPECULAR].image);
}

static void names_match_across_encodings(void **state) {
    (void)state;
    scratch_text("a.mtl", "\xef\xbb\xbfnewmtl Grün #25\nKd 0 0,5 0\n");
    const ms_model *model = read_text("a.obj", "mtllib a.mtl\nv 0 0 0\nusemtl Gr\xfcn #25\np 1\n");
    assert_color(material_of(model)->diffuse, 0, 0.5F, 0);
    assert_contains(warning_of(model, "decimal-comma")->file, "a.mtl");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_usual_statements_are_read),
        cmocka_unit_test(roughness_or_metal_makes_it_pbr),
        cmocka_unit_test(invisible_materials_are_warned_of_once),
        cmocka_unit_test(texture_options_stand_before_or_after_the_name),
        cmocka_unit_test(textures_are_found_as_people_name_them),
        cmocka_unit_test(a_library_in_a_folder_looks_there_and_beside_the_model),
        cmocka_unit_test(a_neighbouring_folder_is_found_by_its_name),
        cmocka_unit_test(a_highlight_without_an_edge_is_kept_and_explained),
        cmocka_unit_test(missing_things_are_warnings),
        cmocka_unit_test(a_folder_or_device_is_no_texture),
        cmocka_unit_test(names_match_across_encodings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
