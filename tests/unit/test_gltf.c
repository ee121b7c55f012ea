#include "scene/pose.h"
#include "support/gltf_draft.h"
#include "support/meshes.h"

#include <meshoptimizer.h>
#include <stdio.h>

static ms_model *with_triangle(const char *members) {
    gltf_draft draft = {0};
    draft_triangle(&draft);
    return draft_load(&draft, members);
}

static double cell(const ms_model *model, size_t table, size_t row, size_t at, size_t component) {
    return ms_table_value(ms_model_file_table(model, table), row, at, component, false);
}

static void buffers_are_the_views_in_use_and_are_not_copied(void **state) {
    (void)state;
    gltf_draft draft = {0};
    DRAFT_FLOATS(&draft, "SCALAR", 5);
    draft_triangle(&draft);
    draft_view(&draft, (uint16_t[]){0, 1, 2, 2, 1, 7}, 12, "");
    draft_accessor(&draft, "'bufferView':2,'componentType':5123,'type':'SCALAR','count':6");
    ms_model *model = draft_load(&draft, "'meshes':[{'name':'both','primitives':["
                                         "{'attributes':{'POSITION':1},'indices':2},"
                                         "{'attributes':{'POSITION':1},'mode':0}]}]");
    assert_string_equal(model->info.format, "glb");
    assert_true(model->info.uv_origin_top && model->meshes[0].faceted);
    assert_int_equal(model->info.buffers, 2);
    assert_int_equal(model->info.instances, 2);
    assert_string_equal(ms_model_mesh(model, 1)->name, "both");
    assert_ptr_equal(model->buffers[0].data, model->tables[0]->columns[0].data + 4);
    assert_ptr_equal(model->buffers[1].data, model->buffers[0].data + 36);
    assert_string_equal(model->tables[2]->info.name, "accessor2");
    assert_string_equal(model->tables[2]->columns[0].info.name, "indices");
    assert_int_equal(ms_table_row_flags(model->tables[2], 5), MS_ROW_OUT_OF_RANGE);
    const ms_finding *stray = findings_find(model->warnings, "index-out-of-range");
    assert_int_equal(stray->place.at, draft.binary_offset + 4 + 36 + 3 * sizeof(uint16_t));
    ms_model_release(model);
}

static void a_sparse_accessor_needs_no_view_and_keeps_its_own_table(void **state) {
    (void)state;
    gltf_draft draft = {0};
    draft_view(&draft, (uint16_t[]){2}, 2, "");
    draft_view(&draft, (float[]){7, 8, 9}, 12, "");
    draft_accessor(&draft,
                   "'componentType':5126,'type':'VEC3','count':3,'min':[0,0,0],'max':[7,8,10],"
                   "'sparse':{'count':1,'indices':{'bufferView':0,'componentType':5123},"
                   "'values':{'bufferView':1}}");
    ms_model *model = draft_load(&draft, TRIANGLE_MESH);
    assert_near(cell(model, 0, 1, 0, 1), 0, 0);
    assert_near(cell(model, 0, 2, 0, 1), 8, 0);
    assert_contains(model->tables[0]->info.mark, "expanded");
    assert_string_equal(model->tables[1]->info.name, "accessor0_sparse");
    assert_near(cell(model, 1, 0, 0, 0), 2, 0);
    assert_near(cell(model, 1, 0, 1, 2), 9, 0);
    assert_near(model->meshes[0].declared_bounds.max[2], 10, 0);
    ms_model_release(model);
}

static void matrix_columns_are_padded_to_four_bytes(void **state) {
    (void)state;
    gltf_draft draft = {0};
    draft_view(&draft, (uint8_t[]){1, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0}, 12, "");
    draft_accessor(&draft, "'bufferView':0,'componentType':5121,'type':'MAT3','count':1");
    ms_model *model = draft_load(&draft, "'meshes':[{'primitives':[{'attributes':{'_FRAME':0}}]}]");
    assert_near(cell(model, 0, 0, 2, 1), 8, 0);
    assert_string_equal(ms_model_attribute(model, 0, 1)->column.name, "_FRAME[1]");
    assert_int_equal(ms_model_attribute(model, 0, 1)->offset, 4);
    ms_model_release(model);
}

static size_t add_compressed(gltf_draft *draft, const uint8_t *packed, size_t size,
                             const char *members) {
    char more[256];
    snprintf(more, sizeof more,
             ",'extensions':{'EXT_meshopt_compression':{'buffer':0,'byteOffset':%zu,"
             "'byteLength':%zu,%s}}",
             draft->bytes.length, size, members);
    return draft_view(draft, packed, size, more);
}

static void meshopt_streams_are_expanded_and_marked(void **state) {
    (void)state;
    /* The exponential filter keeps mantissa * 2 ^ exponent, with the exponent in the top byte. */
    const uint32_t exponential[9] = {0, 0, 0, 0x01000003, 0, 0, 0, 0xFF000001, 0};
    const unsigned indices[3] = {0, 1, 2};
    uint8_t packed[1024];
    gltf_draft draft = {0};
    add_compressed(&draft, packed,
                   meshopt_encodeVertexBuffer(packed, sizeof packed, exponential, 3, 12),
                   "'count':3,'byteStride':12,'mode':'ATTRIBUTES','filter':'EXPONENTIAL'");
    add_compressed(&draft, packed, meshopt_encodeIndexBuffer(packed, sizeof packed, indices, 3),
                   "'count':3,'byteStride':2,'mode':'TRIANGLES'");
    add_compressed(&draft, packed,
                   meshopt_encodeIndexSequence(packed, sizeof packed, (unsigned[]){2, 0}, 2),
                   "'count':2,'byteStride':4,'mode':'INDICES'");
    draft_accessor(&draft, "'bufferView':0,'componentType':5126,'type':'VEC3','count':3");
    draft_accessor(&draft, "'bufferView':1,'componentType':5123,'type':'SCALAR','count':3");
    draft_accessor(&draft, "'bufferView':2,'componentType':5125,'type':'SCALAR','count':2");
    ms_model *model =
        draft_load(&draft, "'extensionsRequired':['EXT_meshopt_compression'],"
                           "'meshes':[{'primitives':[{'attributes':{'POSITION':0},'indices':1}]}]");
    assert_near(cell(model, 0, 1, 0, 0), 6, 0);
    assert_near(cell(model, 0, 2, 0, 1), 0.5, 0);
    assert_near(cell(model, 1, 2, 0, 0), 2, 0);
    assert_near(cell(model, 2, 0, 0, 0), 2, 0);
    assert_contains(ms_model_attribute(model, 0, 0)->column.mark, "meshopt");
    assert_contains(ms_model_mesh(model, 0)->mark, "meshopt");
    ms_model_release(model);
}

static void a_material_has_the_defaults_of_the_specification(void **state) {
    (void)state;
    ms_model *model = with_triangle("'materials':[{}]");
    const ms_material *material = ms_model_material(model, 0);
    assert_int_equal(material->shading, MS_SHADING_PBR);
    assert_memory_equal(material->diffuse, ((float[]){1, 1, 1}), sizeof material->diffuse);
    assert_true(material->metallic == 1 && material->roughness == 1 && material->opacity == 1);
    assert_true(material->alpha_mode == MS_ALPHA_OPAQUE && !material->double_sided);
    assert_null(material->not_drawn);
    assert_contains(findings_find(model->warnings, "not-drawn")->message, "no mesh");
    ms_model_release(model);
}

static void material_extensions_are_drawn_or_listed(void **state) {
    (void)state;
    ms_model *model = with_triangle(
        "'materials':[{'alphaMode':'MASK','alphaCutoff':0.25,'doubleSided':true,"
        "'emissiveFactor':[1,0.5,0],'extensions':{'KHR_materials_clearcoat':{},"
        "'KHR_materials_emissive_strength':{'emissiveStrength':4},'KHR_materials_sheen':{}}},"
        "{'extensions':{'KHR_materials_unlit':{}}},"
        "{'extensions':{'KHR_materials_pbrSpecularGlossiness':{'diffuseFactor':[0,0,0,1],"
        "'specularFactor':[1,0.75,0.25],'glossinessFactor':0.75}}},"
        "{'extensions':{'KHR_materials_pbrSpecularGlossiness':{'diffuseFactor':[0.5,0,0,1],"
        "'specularFactor':[0.04,0.04,0.04]}}}]");
    const ms_material *materials = model->materials;
    assert_true(materials[0].alpha_mode == MS_ALPHA_MASK && materials[0].double_sided);
    assert_near(materials[0].alpha_cutoff, 0.25, 0);
    assert_near(materials[0].emissive[1], 2, 0);
    assert_string_equal(materials[0].not_drawn, "KHR_materials_clearcoat, KHR_materials_sheen");
    assert_int_equal(materials[1].shading, MS_SHADING_UNLIT);
    /* No diffuse and a coloured highlight is a metal; a highlight of 4% is not. */
    assert_near(materials[2].metallic, 1, 1e-4);
    assert_near(materials[2].diffuse[1], 0.75, 1e-4);
    assert_near(materials[2].roughness, 0.25, 0);
    assert_contains(materials[2].not_drawn, "approximated");
    assert_near(materials[3].metallic, 0, 1e-4);
    assert_near(materials[3].diffuse[0], 0.5, 1e-4);
    ms_model_release(model);
}

static void textures_have_their_image_sampler_and_transform(void **state) {
    (void)state;
    gltf_draft draft = {0};
    draft_view(&draft, "P5 1 1 255 a", 12, "");
    scratch_text("two words.pgm", "P5 1 1 255 c");
    scratch_text("50%25.pgm", "P5 1 1 255 d");
    ms_model *model = draft_load(
        &draft,
        "'images':[{'bufferView':0},{'uri':'data:,P5%201%201%20255%20b'},{'uri':'two%20words.pgm'},"
        "{'uri':'50%25.pgm'},{'uri':'absent.png'}],"
        "'samplers':[{'magFilter':9728,'minFilter':9985,'wrapS':33071,'wrapT':33648}],"
        "'textures':[{'source':0,'sampler':0},"
        "{'source':4,'extensions':{'EXT_texture_webp':{'source':1}}},{'source':2},{'source':3},"
        "{'source':4}],"
        "'materials':[{'alphaMode':'WRONG',"
        "'pbrMetallicRoughness':{'baseColorTexture':{'index':0,'texCoord':1,"
        "'extensions':{'KHR_texture_transform':{'offset':[0.5,0],'scale':[2,3],"
        "'rotation':1.5707963267948966,'texCoord':2}}},'metallicRoughnessTexture':{'index':1}},"
        "'normalTexture':{'index':2,'scale':0.5},'occlusionTexture':{'index':3,'strength':0.25},"
        "'emissiveTexture':{'index':4}}]");
    const ms_texture *slots = model->materials[0].textures;
    const ms_texture *base = &slots[MS_TEXTURE_DIFFUSE];
    assert_true(base->wrap[0] == MS_WRAP_CLAMP && base->wrap[1] == MS_WRAP_MIRROR);
    assert_true(base->magnify == MS_FILTER_NEAREST && base->minify == MS_FILTER_LINEAR &&
                base->mipmap == MS_FILTER_NEAREST);
    assert_true(base->uv_set == 2 && base->offset[0] == 0.5F && base->scale[1] == 3);
    assert_near(base->rotation, 90, 1e-5);
    assert_true(slots[MS_TEXTURE_NORMAL].strength == 0.5F &&
                slots[MS_TEXTURE_OCCLUSION].strength == 0.25F);
    assert_null(slots[MS_TEXTURE_EMISSIVE].image);
    assert_contains(findings_find(model->warnings, "missing-file")->message, "absent.png");
    const ms_texture_slot order[] = {MS_TEXTURE_DIFFUSE, MS_TEXTURE_METALLIC_ROUGHNESS,
                                     MS_TEXTURE_NORMAL, MS_TEXTURE_OCCLUSION};
    ms_image *images[COUNT_OF(order)];
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        images[i] = ms_image_retain(slots[order[i]].image);
    }
    ms_model_release(model);
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        assert_int_equal(*(const char *)ms_image_pixels(images[i], NULL)->rgba, 'a' + i);
        ms_image_release(images[i]);
    }
}

static void parents_come_first_and_only_the_default_scene_is_shown(void **state) {
    (void)state;
    ms_model *model = with_triangle(
        TRIANGLE_MESH
        ",'nodes':[{'name':'leaf','mesh':0},{'name':'other','mesh':0},"
        "{'name':'root','children':[0]}],'scenes':[{'nodes':[1]},{'nodes':[2]}],'scene':1");
    assert_string_equal(ms_model_node(model, 0)->name, "root");
    assert_string_equal(ms_model_node(model, 1)->name, "leaf");
    assert_int_equal(ms_model_node(model, 1)->parent, 0);
    assert_int_equal(model->info.instances, 1);
    assert_int_equal(ms_model_instance(model, 0)->node, 1);
    assert_contains(findings_find(model->warnings, "not-drawn")->message, "scenes[1]");
    ms_model_release(model);
}

static void something_is_shown_without_a_default_scene(void **state) {
    (void)state;
    static const struct {
        const char *members;
        size_t instances;
    } cases[] = {
        {TRIANGLE_MESH ",'nodes':[{'mesh':0},{'mesh':0}],'scenes':[{'nodes':[1]}]", 1},
        {TRIANGLE_MESH ",'nodes':[{'mesh':0},{'mesh':0}],'scenes':[{}]", 2},
        {TRIANGLE_MESH ",'nodes':[{'mesh':0},{'mesh':0}]", 2},
        {TRIANGLE_MESH ",'nodes':[{}]", 1},
        {TRIANGLE_MESH, 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ms_model *model = with_triangle(cases[i].members);
        assert_int_equal(model->info.instances, cases[i].instances);
        ms_model_release(model);
    }
}

static void gpu_instances_are_placed_within_their_node(void **state) {
    (void)state;
    gltf_draft draft = {0};
    draft_triangle(&draft);
    DRAFT_FLOATS(&draft, "VEC3", 1, 0, 0, 5, 0, 0);
    DRAFT_FLOATS(&draft, "VEC3", 1, 1, 1, 3, 3, 3);
    ms_model *model =
        draft_load(&draft, TRIANGLE_MESH
                   ",'nodes':[{'mesh':0,'scale':[2,2,2],'extensions':{"
                   "'EXT_mesh_gpu_instancing':{'attributes':{'TRANSLATION':1,'SCALE':2}}}}]");
    assert_int_equal(model->info.instances, 2);
    pose *rest = pose_create(model, NULL, NULL);
    assert_near(pose_instance_matrix(rest, 1).m[12], 10, 0);
    assert_near(pose_instance_matrix(rest, 1).m[0], 6, 0);
    arena_release(rest->owner);
    ms_model_release(model);
}

static void cameras_and_lights_belong_to_their_nodes(void **state) {
    (void)state;
    ms_model *model = with_triangle(
        "'cameras':[{'type':'perspective','perspective':{'yfov':1.0471975511965976}},"
        "{'name':'plan','type':'orthographic','orthographic':{'xmag':3,'ymag':2}}],"
        "'extensions':{'KHR_lights_punctual':{'lights':[{'type':'spot','color':[1,0.5,0],"
        "'intensity':30,'spot':{'innerConeAngle':0.5235987755982988}}]}},"
        "'nodes':[{'name':'eye','camera':0},"
        "{'camera':1,'extensions':{'KHR_lights_punctual':{'light':0}}}]");
    assert_string_equal(ms_model_camera_name(model, 0), "eye");
    assert_near(model->cameras[0].fov, 60, 1e-9);
    assert_true(model->cameras[1].orthographic && model->cameras[1].half_height == 2);
    assert_int_equal(model->info.lights, 1);
    const file_light *light = model->lights;
    assert_string_equal(light->type, "spot");
    assert_true(light->node == 1 && light->color[1] == 0.5F && light->intensity == 30);
    assert_memory_equal(light->attenuation, ((float[]){0, 0, 1}), sizeof light->attenuation);
    assert_near(light->inner, 30, 1e-5);
    assert_near(light->outer, 45, 1e-5);
    ms_model_release(model);
}

static void encodings_and_padding_change_nothing(void **state) {
    (void)state;
    static const char text[] =
        "{\"asset\":{\"version\":\"2.0\"},\r\n\"nodes\":[{\"name\":\"caf\xE9\"}]}";
    char wide[2][2 + 2 * sizeof text] = {{'\xFF', '\xFE'}, {'\xFE', '\xFF'}};
    for (size_t i = 0; i < sizeof text; i++) {
        wide[0][2 + 2 * i] = wide[1][3 + 2 * i] = text[i];
    }
    const char *paths[] = {
        scratch_bytes("windows.gltf", text, sizeof text),
        scratch_bytes("little.gltf", wide[0], sizeof wide[0]),
        scratch_bytes("big.GLTF", wide[1], sizeof wide[1]),
        scratch_text("marked.gltf",
                     "\xEF\xBB\xBF{\"asset\":{\"version\":\"2.0\"},\"nodes\":[{\"name\":"
                     "\"caf\xC3\xA9\",\"extras\":99999999999999999999}]}\n\x1A")};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        ms_model *model = loaded_model(paths[i]);
        assert_string_equal(ms_model_node(model, 0)->name, "caf\xC3\xA9");
        ms_model_release(model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(buffers_are_the_views_in_use_and_are_not_copied),
        cmocka_unit_test(a_sparse_accessor_needs_no_view_and_keeps_its_own_table),
        cmocka_unit_test(matrix_columns_are_padded_to_four_bytes),
        cmocka_unit_test(meshopt_streams_are_expanded_and_marked),
        cmocka_unit_test(a_material_has_the_defaults_of_the_specification),
        cmocka_unit_test(material_extensions_are_drawn_or_listed),
        cmocka_unit_test(textures_have_their_image_sampler_and_transform),
        cmocka_unit_test(parents_come_first_and_only_the_default_scene_is_shown),
        cmocka_unit_test(something_is_shown_without_a_default_scene),
        cmocka_unit_test(gpu_instances_are_placed_within_their_node),
        cmocka_unit_test(cameras_and_lights_belong_to_their_nodes),
        cmocka_unit_test(encodings_and_padding_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
