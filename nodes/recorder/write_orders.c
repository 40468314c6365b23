#include <math.h>
#include <stdlib.h>

#include "emberfed/files.h"
#include "emberfed/table.h"
#include "nodes/recorder/results.h"

static const char *const COLUMNS[] = {"time_s",     "order",   "agent",   "task",
                                      "deadline_s", "outcome", "ended_s", "done_m",
                                      "reason",     "detail",  "wkt"};

/* What is not known is left empty. */
static void add_rounded(ef_csv *table, double value) {
    if (isfinite(value)) {
        ef_csv_number(table, round(value * 10.0) / 10.0, 15);
    } else {
        ef_csv_text(table, "");
    }
}

static void add_shape(ef_csv *table, const logged_order *order) {
    ef_buffer shape = {0};
    for (size_t i = 0; i < order->point_count; i++) {
        const char *opening = order->point_count == 1 ? "POINT (" : "LINESTRING (";
        ef_buffer_print(&shape, "%s", i == 0 ? opening : ", ");
        results_add_number(&shape, order->path[i][0], 2);
        ef_buffer_print(&shape, " ");
        results_add_number(&shape, order->path[i][1], 2);
        ef_buffer_print(&shape, "%s", i + 1 == order->point_count ? ")" : "");
    }
    ef_csv_text(table, shape.text != NULL ? shape.text : "");
    table->buffer.failed |= shape.failed;
    free(shape.text);
}

static void add_row(ef_csv *table, const logged_order *order) {
    add_rounded(table, order->time_s);
    add_rounded(table, (double)order->id);
    ef_csv_text(table, order->agent);
    ef_csv_text(table, order->task);
    add_rounded(table, order->deadline_s);
    ef_csv_text(table, order->outcome);
    add_rounded(table, order->ended_s);
    add_rounded(table, order->done_m);
    ef_csv_text(table, order->reason);
    ef_csv_text(table, order->detail);
    add_shape(table, order);
    ef_csv_end_row(table);
}

bool results_write_orders(results *self, ef_error *error) {
    const order_log *log = &self->record->orders;
    if (log->orders.count == 0) {
        return true;
    }
    ef_csv table = {0};
    for (size_t i = 0; i < EF_COUNT(COLUMNS); i++) {
        ef_csv_text(&table, COLUMNS[i]);
    }
    ef_csv_end_row(&table);
    for (size_t i = 0; i < log->orders.count; i++) {
        add_row(&table, &log->orders.items[i]);
    }
    bool ok = table.buffer.failed ? ef_out_of_memory(error)
                                  : ef_write_file(self->settings->folder, "orders.csv",
                                                  table.buffer.text, table.buffer.length, error);
    free(table.buffer.text);
    return ok;
}
