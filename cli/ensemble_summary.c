/* An ensemble in figures: members.csv, summary.json, and a few lines for people. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/display.h"
#include "cli/ensemble.h"
#include "emberfed/files.h"
#include "emberfed/text.h"

enum {
    PLACES_SHOWN = 10,
    MEDIAN = ENSEMBLE_PERCENTILES / 2,
    LAST = ENSEMBLE_PERCENTILES - 1,
};

/* Each row has a value for every member. */
typedef struct {
    const ensemble *ensemble;
    const member_list *members;
    float *cells;    /* a row of how many burned */
    float *places_s; /* a row for each place */
    double total_ha;
    member_crews crews; /* summed over the members */
    ef_window burned;
    ef_buffer table;
} figures;

static double hectares(const ensemble *self, double cells) {
    return cells * self->grid.cell_m * self->grid.cell_m / 1e4;
}

static void add_row(figures *self, uint32_t member, double burned_ha) {
    const ef_scenario *scenario = self->ensemble->scenario;
    char number[EF_NUMBER_SIZE];
    ef_buffer_print(&self->table, "%u,%s", member, ef_number_print(number, burned_ha, 10));
    for (size_t i = 0; ef_scenario_fuzzy_path(scenario, i) != NULL; i++) {
        ef_buffer_print(&self->table, ",%s",
                        ef_number_print(number, ef_scenario_draw(scenario, i, member), 0));
    }
    ef_buffer_print(&self->table, "\n");
}

/* `spare` has room for a member's places. */
static bool gather(figures *self, float *spare, ef_error *error) {
    const ensemble *whole = self->ensemble;
    ef_buffer_print(&self->table, "member,burned_ha");
    for (size_t i = 0; ef_scenario_fuzzy_path(whole->scenario, i) != NULL; i++) {
        ef_buffer_print(&self->table, ",%s", ef_scenario_fuzzy_path(whole->scenario, i));
    }
    ef_buffer_print(&self->table, "\n");
    for (size_t i = 0; i < self->members->count; i++) {
        uint64_t cells = 0;
        member_crews crews;
        if (!member_read_head(whole, self->members->items[i], &cells, spare, error) ||
            !member_read_crews(whole, self->members->items[i], &crews, error)) {
            return false;
        }
        self->crews.overrun += crews.overrun;
        self->crews.close_call += crews.close_call;
        for (size_t place = 0; place < whole->place_count; place++) {
            self->places_s[place * self->members->count + i] = spare[place];
        }
        self->cells[i] = (float)cells;
        self->total_ha += hectares(whole, (double)cells);
        add_row(self, self->members->items[i], hectares(whole, (double)cells));
    }
    return !self->table.failed || ef_out_of_memory(error);
}

/* Takes over `item`. NULL, with the list freed, if memory ran out. */
static json_t *with_item(json_t *list, json_t *item) {
    if (json_array_append_new(list, item) != 0) {
        json_decref(list);
        return NULL;
    }
    return list;
}

static json_t *numbers_to_json(const uint32_t *numbers, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        list = with_item(list, json_integer(numbers[i]));
    }
    return list;
}

static json_t *percentiles_to_json(float *row, size_t count, double scale) {
    float ranked[ENSEMBLE_PERCENTILES];
    ensemble_rank(row, count, count, ranked);
    json_t *list = json_array();
    for (size_t i = 0; i < ENSEMBLE_PERCENTILES; i++) {
        list = with_item(list, isinf(ranked[i]) ? json_null() : json_real(ranked[i] * scale));
    }
    return list;
}

static json_t *places_to_json(const figures *self) {
    const json_t *places = json_object_get(self->ensemble->recorder, "places");
    size_t count = self->members->count;
    json_t *list = json_array();
    for (size_t i = 0; i < json_array_size(places); i++) {
        float *row = self->places_s + i * count;
        size_t reached = 0;
        for (size_t member = 0; member < count; member++) {
            reached += !isinf(row[member]);
        }
        list = with_item(list, json_pack("{sOsfso}", "name",
                                         json_object_get(json_array_get(places, i), "name"),
                                         "probability", (double)reached / (double)count,
                                         "arrival_s", percentiles_to_json(row, count, 1.0)));
    }
    return list;
}

static json_t *fingerprint_to_json(const ensemble *self) {
    return json_sprintf("%016" PRIx64, self->fingerprint);
}

static json_t *summarise(const figures *self, const member_list *missing) {
    const ef_plan *plan = ef_scenario_plan(self->ensemble->scenario);
    size_t count = self->members->count;
    return json_pack(
        "{si ss ss so sf sI so so so sf so sI sI}", "format", ENSEMBLE_FORMAT, "status",
        missing->count == 0 ? "complete" : "partial", "name", plan->name, "fingerprint",
        fingerprint_to_json(self->ensemble), "simulated_s", plan->duration_s, "members",
        (json_int_t)count, "missing", numbers_to_json(missing->items, missing->count),
        "percentiles", numbers_to_json(ensemble_percentiles, ENSEMBLE_PERCENTILES),
        "burned_ha_percentiles",
        percentiles_to_json(self->cells, count, hectares(self->ensemble, 1)), "burned_ha_mean",
        self->total_ha / (double)count, "places", places_to_json(self), "overrun_members",
        (json_int_t)self->crews.overrun, "close_call_members", (json_int_t)self->crews.close_call);
}

static void print_place(const json_t *place, double end_s) {
    double percent = 100.0 * json_number_value(json_object_get(place, "probability"));
    printf("Fire reaches %s within %s in %.*g %% of members",
           json_string_value(json_object_get(place, "name")), show_duration(end_s).text,
           percent > 99.0 ? 5 : 3, percent);
    for (size_t i = 0; i < ENSEMBLE_PERCENTILES; i += MEDIAN) {
        const json_t *time_s = json_array_get(json_object_get(place, "arrival_s"), i);
        if (json_is_number(time_s)) {
            printf("%s %u %% by %s", i == 0 ? ":" : ",", ensemble_percentiles[i],
                   show_duration(json_number_value(time_s)).text);
        }
    }
    puts(".");
}

static void print(const figures *self, const json_t *summary) {
    const json_t *areas = json_object_get(summary, "burned_ha_percentiles");
    printf("Merged %zu of %u members.\n", self->members->count, self->ensemble->size);
    printf("Burned %.1f ha at the median; %.1f to %.1f ha in nine members of ten.\n",
           json_number_value(json_array_get(areas, MEDIAN)),
           json_number_value(json_array_get(areas, 0)),
           json_number_value(json_array_get(areas, LAST)));
    const json_t *places = json_object_get(summary, "places");
    for (size_t i = 0; i < json_array_size(places) && i < PLACES_SHOWN; i++) {
        print_place(json_array_get(places, i),
                    ef_scenario_plan(self->ensemble->scenario)->duration_s);
    }
    if (json_array_size(places) > PLACES_SHOWN) {
        printf("%zu more places are in summary.json.\n", json_array_size(places) - PLACES_SHOWN);
    }
    if (self->crews.overrun + self->crews.close_call > 0) {
        printf("Crews were overrun in %u of %zu members", self->crews.overrun,
               self->members->count);
        if (self->crews.close_call > 0) {
            printf(", and the safety margin was NOT kept in %u", self->crews.close_call);
        }
        puts(".");
    }
    printf("Results are in %s\n", self->ensemble->folder);
    display_report(self->ensemble->folder, true);
}

static bool write_files(const figures *self, const json_t *summary, ef_error *error) {
    char *text = json_dumps(summary, JSON_INDENT(2) | JSON_REAL_PRECISION(9));
    if (text == NULL) {
        return ef_out_of_memory(error);
    }
    size_t length = strlen(text);
    text[length] = '\n';
    const char *folder = self->ensemble->folder;
    bool ok = ef_write_file(folder, "members.csv", self->table.text, self->table.length, error) &&
              ensemble_write_report(self->ensemble, summary, self->burned, error) &&
              ef_write_file(folder, "summary.json", text, length + 1, error);
    free(text);
    return ok;
}

bool ensemble_write_summary(const ensemble *self, const member_list *members,
                            const member_list *missing, ef_window burned, bool prints,
                            ef_error *error) {
    size_t room = (self->place_count + 1) * members->count;
    float *rows = calloc(room + self->place_count, sizeof *rows);
    if (rows == NULL) {
        return ef_out_of_memory(error);
    }
    figures all = {self, members, .cells = rows, .places_s = rows + members->count,
                   .burned = burned};
    bool ok = gather(&all, rows + room, error);
    json_t *summary = ok ? summarise(&all, missing) : NULL;
    ok = ok && write_files(&all, summary, error);
    if (ok && prints) {
        print(&all, summary);
    }
    json_decref(summary);
    free(all.table.text);
    free(rows);
    return ok;
}

bool ensemble_continues(const ensemble *self, size_t count) {
    char *path = ef_format("%s/summary.json", self->folder);
    json_t *summary = path != NULL ? json_load_file(path, 0, NULL) : NULL;
    json_t *fingerprint = fingerprint_to_json(self);
    bool continues = json_equal(json_object_get(summary, "fingerprint"), fingerprint) &&
                     json_integer_value(json_object_get(summary, "members")) <= (json_int_t)count;
    json_decref(fingerprint);
    json_decref(summary);
    free(path);
    return continues;
}
