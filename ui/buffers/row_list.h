// Lists of row numbers, which may be millions long and are shared between threads.
#pragma once

#include <memory>
#include <meshscope/query.h>
#include <vector>

using Rows = std::vector<uint32_t>;
// The rows that a filter and a sort leave, in order. Null stands for all of them.
using RowOrder = std::shared_ptr<const ms_rows>;

// Both take over a list that the core filled.
Rows takeRows(ms_rows &list);
RowOrder takeOrder(ms_rows &list);

// `rows` ascends.
bool hasRow(const Rows &rows, uint32_t row);
// Sorts distinct numbers below `limit`, in linear time when there are many.
void sortRows(Rows &rows, size_t limit);
