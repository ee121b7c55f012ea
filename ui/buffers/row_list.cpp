#include "buffers/row_list.h"

#include <algorithm>
#include <utility>

Rows takeRows(ms_rows &list) {
    Rows rows(list.items, list.items + list.count);
    ms_rows_free(&list);
    return rows;
}

RowOrder takeOrder(ms_rows &list) {
    return {new ms_rows(std::exchange(list, {})), [](ms_rows *owned) {
                ms_rows_free(owned);
                delete owned;
            }};
}

bool hasRow(const Rows &rows, uint32_t row) {
    return std::binary_search(rows.begin(), rows.end(), row);
}

void sortRows(Rows &rows, size_t limit) {
    if (std::is_sorted(rows.begin(), rows.end())) {
        return;
    }
    if (rows.size() < limit / 32) {
        std::sort(rows.begin(), rows.end());
        return;
    }
    std::vector<bool> present(limit);
    for (const uint32_t row : rows) {
        present[row] = true;
    }
    rows.clear();
    for (size_t row = 0; row < limit; row++) {
        if (present[row]) {
            rows.push_back(static_cast<uint32_t>(row));
        }
    }
}
