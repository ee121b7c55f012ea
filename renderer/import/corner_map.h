/* Numbering vertices when a file's corners pair a position with other data. The first pairing met
 * keeps the position's own number, and further ones follow the last position. */
#ifndef MESHSCOPE_IMPORT_CORNER_MAP_H
#define MESHSCOPE_IMPORT_CORNER_MAP_H

#include "mesh/model.h"

typedef struct corner_map {
    size_t positions; /* the vertices that it began with */
    size_t count, capacity;
    /* For each vertex: its row in the file, and the two words that it is paired with. */
    uint32_t *rows, *words[2];
    bool *paired; /* for each position */
    uint32_t *slots;
    size_t slot_count;
} corner_map;

/* Position i is row rows[i], or with no `rows`, row i; its words are `unpaired` at first. False
 * when memory runs out. Release it either way. */
bool corner_map_begin(corner_map *map, const uint32_t *rows, size_t positions, uint32_t unpaired);
void corner_map_release(corner_map *map);

uint32_t corner_map_further(corner_map *map, uint32_t position, uint32_t first, uint32_t second);
/* The corner's vertex; NO_ROW when memory runs out. */
static inline uint32_t corner_map_vertex(corner_map *map, uint32_t position, uint32_t first,
                                         uint32_t second) {
    if (!map->paired[position]) {
        map->paired[position] = true;
        map->words[0][position] = first;
        map->words[1][position] = second;
    } else if (map->words[0][position] != first || map->words[1][position] != second) {
        return corner_map_further(map, position, first, second);
    }
    return position;
}

/* While vertices are still being added, an index to nothing cannot keep its value: a later vertex
 * might take that number. It is held with its top bit set, and settled at the end. */
static inline uint32_t corner_held_index(uint32_t index) {
    return index | UINT32_C(0x80000000);
}
/* Gives held indices their value back if that is still out of range, and the largest otherwise. */
void corner_settle_indices(uint32_t *indices, size_t count, size_t vertices);

#endif
