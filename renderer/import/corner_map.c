#include "import/corner_map.h"

#include <stdlib.h>

bool corner_map_begin(corner_map *map, const uint32_t *rows, size_t positions, uint32_t unpaired) {
    *map = (corner_map){.positions = positions, .count = positions, .capacity = positions};
    map->rows = memory_alloc(positions, sizeof(uint32_t));
    map->words[0] = memory_alloc(positions, sizeof(uint32_t));
    map->words[1] = memory_alloc(positions, sizeof(uint32_t));
    map->paired = memory_zeroed(positions, sizeof(bool));
    if (!map->rows || !map->words[0] || !map->words[1] || !map->paired) {
        return false;
    }
    for (size_t i = 0; i < positions; i++) {
        map->rows[i] = rows ? rows[i] : (uint32_t)i;
        map->words[0][i] = unpaired;
        map->words[1][i] = unpaired;
    }
    return true;
}

void corner_map_release(corner_map *map) {
    free(map->rows);
    free(map->words[0]);
    free(map->words[1]);
    free(map->paired);
    free(map->slots);
    *map = (corner_map){0};
}

/* Slots hold further vertices only. Vertex 0 is never one, so 0 marks an empty slot. */
static uint32_t *find_slot(const corner_map *map, uint32_t row, uint32_t first, uint32_t second) {
    uint64_t hash = ((uint64_t)first << 32 | second) * UINT64_C(0x9e3779b97f4a7c15);
    hash = ((hash ^ hash >> 32) + row) * UINT64_C(0xd6e8feb86659fd93);
    for (size_t at = (size_t)(hash >> 32);; at++) {
        uint32_t *slot = &map->slots[at & (map->slot_count - 1)];
        if (*slot == 0 || (map->rows[*slot] == row && map->words[0][*slot] == first &&
                           map->words[1][*slot] == second)) {
            return slot;
        }
    }
}

static bool grow_slots(corner_map *map) {
    size_t slot_count = size_max(64, map->slot_count * 4);
    uint32_t *slots = memory_zeroed(slot_count, sizeof *slots);
    if (!slots) {
        return false;
    }
    free(map->slots);
    map->slots = slots;
    map->slot_count = slot_count;
    for (size_t i = map->positions; i < map->count; i++) {
        *find_slot(map, map->rows[i], map->words[0][i], map->words[1][i]) = (uint32_t)i;
    }
    return true;
}

static bool grow_vertices(corner_map *map) {
    uint32_t **arrays[] = {&map->rows, &map->words[0], &map->words[1]};
    size_t capacity = 0;
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        capacity = map->capacity;
        if (!array_reserve(arrays[i], &capacity, map->count + 1, sizeof(uint32_t))) {
            return false;
        }
    }
    map->capacity = capacity;
    return true;
}

uint32_t corner_map_further(corner_map *map, uint32_t position, uint32_t first, uint32_t second) {
    if (((map->count - map->positions) * 2 >= map->slot_count && !grow_slots(map)) ||
        (map->count == map->capacity && !grow_vertices(map))) {
        return NO_ROW;
    }
    uint32_t *slot = find_slot(map, map->rows[position], first, second);
    if (*slot == 0) {
        *slot = (uint32_t)map->count++;
        map->rows[*slot] = map->rows[position];
        map->words[0][*slot] = first;
        map->words[1][*slot] = second;
    }
    return *slot;
}

void corner_settle_indices(uint32_t *indices, size_t count, size_t vertices) {
    const uint32_t held = corner_held_index(0);
    for (size_t i = 0; i < count; i++) {
        if (indices[i] >= held && indices[i] != UINT32_MAX) {
            indices[i] = indices[i] - held >= vertices ? indices[i] - held : UINT32_MAX;
        }
    }
}
