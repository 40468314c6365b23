#include <cpl_conv.h>
#include <gdal_alg.h>
#include <ogr_srs_api.h>
#include <stdlib.h>

#include "emberfed/random.h"
#include "nodes/recorder/lon_lat.h"
#include "tests/recorder/session.h"

/* Rasterises a perimeter with GDAL, and compares it with the fire. */
static void assert_holds_the_burned_centres(const session *run, OGRFeatureH feature,
                                            session_fire fire) {
    GDALDatasetH arrival = session_open(run, "arrival.tif");
    GDALDatasetH canvas =
        GDALCreateCopy(GDALGetDriverByName("MEM"), "", arrival, 0, NULL, NULL, NULL);
    OGRGeometryH shape = OGR_F_GetGeometryRef(feature);
    if (GDALGetSpatialRef(arrival) != NULL) {
        require(OGR_G_TransformTo(shape, GDALGetSpatialRef(arrival)) == OGRERR_NONE);
    }
    int band = 1;
    const double inside = -5.0;
    require(GDALRasterizeGeometries(canvas, 1, &band, 1, &shape, NULL, NULL, &inside, NULL, NULL,
                                    NULL) == CE_None);
    int32_t columns = run->grid.columns;
    int32_t rows = run->grid.rows;
    double *marks = calloc((size_t)columns * (size_t)rows, sizeof *marks);
    require(marks != NULL &&
            GDALRasterIO(GDALGetRasterBand(canvas, band), GF_Read, 0, 0, columns, rows, marks,
                         columns, rows, GDT_Float64, 0, 0) == CE_None);
    double time_s = OGR_F_GetFieldAsDouble(feature, OGR_F_GetFieldIndex(feature, "time_s"));
    for (int32_t i = 0; i < columns * rows; i++) {
        float arrival_s = fire(i % columns, i / columns);
        assert_int_equal(marks[i] == inside, arrival_s >= 0.0F && arrival_s <= time_s);
    }
    free(marks);
    GDALClose(canvas);
    GDALClose(arrival);
}

/* Noise, which at some time has every kind of hole, island and corner contact. */
static float scattered(int32_t column, int32_t row) {
    ef_random random = {(uint64_t)row * 1000003U + (uint64_t)column};
    return (float)ef_random_uniform(&random, -10.0, 100.0);
}

/* Rings within rings, with ragged edges. */
static float nested(int32_t column, int32_t row) {
    double radius = hypot(column - 120, row - 20) + scattered(column, row) / 90.0;
    return (float)(50.0 + 50.0 * sin(radius));
}

static void check_fire(session_fire fire, int epsg) {
    session run;
    session_start(&run, (ef_grid){140, 45, 30.0, 263558.0, 4998435.0}, epsg, "\"perimeter_s\": 20");
    session_send_fire(&run, 90, fire);
    json_decref(session_finish(&run, EF_OK, 90));
    GDALDatasetH perimeters = session_open(&run, "perimeters.geojson");
    OGRLayerH layer = GDALDatasetGetLayer(perimeters, 0);
    const double times_s[] = {20, 40, 60, 80, 90};
    assert_int_equal(OGR_L_GetFeatureCount(layer, 1), EF_COUNT(times_s));
    assert_int_equal(OSRIsGeographic(OGR_L_GetSpatialRef(layer)), epsg != 0);
    for (size_t i = 0; i < EF_COUNT(times_s); i++) {
        OGRFeatureH feature = OGR_L_GetNextFeature(layer);
        assert_near(OGR_F_GetFieldAsDouble(feature, OGR_F_GetFieldIndex(feature, "time_s")),
                    times_s[i], 0.0);
        assert_true(OGR_G_IsValid(OGR_F_GetGeometryRef(feature)));
        assert_holds_the_burned_centres(&run, feature, fire);
        OGR_F_Destroy(feature);
    }
    GDALClose(perimeters);
}

static void perimeters_are_valid_and_hold_exactly_the_burned_cells(void **state) {
    (void)state;
    check_fire(scattered, 0);
    check_fire(nested, 0);
}

static void perimeters_are_in_wgs_84_where_there_is_a_projection(void **state) {
    (void)state;
    check_fire(scattered, 32612);
}

static double final_length_m(session_fire fire) {
    session run;
    session_start(&run, (ef_grid){300, 300, 10.0, 0.0, 3000.0}, 0, "\"perimeter_s\": 1000");
    session_send_fire(&run, 1, fire);
    json_t *summary = session_finish(&run, EF_OK, 1);
    double length_m = session_number(summary, "perimeter_m");
    json_decref(summary);
    return length_m;
}

static float large_disc(int32_t column, int32_t row) {
    return (float)(hypot(column - 150.3, row - 149.6) / 140.0);
}

static float small_disc(int32_t column, int32_t row) {
    return large_disc(column, row) * 14.0F;
}

static double turn_rad;

static float turned_square(int32_t column, int32_t row) {
    double x = column - 150.3;
    double y = row - 149.6;
    return (float)(fmax(fabs(x * cos(turn_rad) + y * sin(turn_rad)),
                        fabs(y * cos(turn_rad) - x * sin(turn_rad))) /
                   100.0);
}

static void length_has_no_staircase_bias_at_any_angle(void **state) {
    (void)state;
    assert_near(final_length_m(large_disc) / (2.0 * EF_PI * 1400.0), 1.0, 0.01);
    assert_near(final_length_m(small_disc) / (2.0 * EF_PI * 100.0), 1.0, 0.01);
    for (int degrees = 0; degrees <= 45; degrees += 5) {
        turn_rad = degrees * EF_RAD_PER_DEG;
        assert_near(final_length_m(turned_square) / 8000.0, 1.0, 0.01);
    }
}

static float everywhere(int32_t column, int32_t row) {
    return column == 5 && row == 5 ? -1.0F : 0.0F;
}

/* Twice the area, positive if the ring runs anticlockwise. */
static double winding(OGRGeometryH ring) {
    double sum = 0.0;
    for (int i = 1; i < OGR_G_GetPointCount(ring); i++) {
        sum += (OGR_G_GetX(ring, i - 1) - OGR_G_GetX(ring, i)) *
               (OGR_G_GetY(ring, i - 1) + OGR_G_GetY(ring, i));
    }
    return sum;
}

static void rings_wind_as_geojson_asks_and_stay_whole_across_the_date_line(void **state) {
    (void)state;
    session run;
    session_start(&run, (ef_grid){20, 20, 1000.0, 810000.0, 8150000.0}, 32760,
                  "\"perimeter_s\": 60");
    session_send_fire(&run, 0, everywhere);
    json_decref(session_finish(&run, EF_OK, 0));
    GDALDatasetH perimeters = session_open(&run, "perimeters.geojson");
    OGRFeatureH feature = OGR_L_GetNextFeature(GDALDatasetGetLayer(perimeters, 0));
    OGRGeometryH polygon = OGR_G_GetGeometryRef(OGR_F_GetGeometryRef(feature), 0);
    OGREnvelope box;
    OGR_G_GetEnvelope(polygon, &box);
    assert_true(box.MinX > 179.8 && box.MinX < 180.0 && box.MaxX > 180.0 && box.MaxX < 180.2);
    assert_true(winding(OGR_G_GetGeometryRef(polygon, 0)) > 0.0);
    assert_true(winding(OGR_G_GetGeometryRef(polygon, 1)) < 0.0);
    OGR_F_Destroy(feature);
    GDALClose(perimeters);
}

static void fitted_degrees_are_the_projections_own_even_at_a_pole_and_the_date_line(void **state) {
    (void)state;
    enum {
        POINTS = 400
    };
    const struct {
        int code;
        double x_m;
        double y_m;
    } places[] = {{32612, 267443, 4993620},
                  {5070, -1839810, 2606610},
                  {32660, 705000, 5800000},
                  {3413, 0, 0},
                  {3413, 90000, 0}};
    ef_random random = {1};
    for (size_t i = 0; i < EF_COUNT(places); i++) {
        OGRSpatialReferenceH reference = OSRNewSpatialReference(NULL);
        char *wkt = NULL;
        require(OSRImportFromEPSG(reference, places[i].code) == OGRERR_NONE &&
                OSRExportToWkt(reference, &wkt) == OGRERR_NONE);
        ef_error error = {0};
        lon_lat quick = {.exact = ef_projection_new(wkt, EF_TO_LON_LAT, &error)};
        double x[2][POINTS];
        double y[2][POINTS];
        for (size_t j = 0; j < POINTS; j++) {
            x[0][j] = x[1][j] = places[i].x_m + ef_random_uniform(&random, -4000.0, 4000.0);
            y[0][j] = y[1][j] = places[i].y_m + ef_random_uniform(&random, -4000.0, 4000.0);
        }
        assert_ok(quick.exact != NULL && lon_lat_apply(&quick, x[0], y[0], POINTS, &error) &&
                      ef_projection_apply(quick.exact, x[1], y[1], POINTS, &error),
                  error);
        for (size_t j = 0; j < POINTS; j++) {
            assert_near(x[0][j], x[1][j], 1e-9);
            assert_near(y[0][j], y[1][j], 1e-9);
        }
        ef_projection_free(quick.exact);
        lon_lat_free(&quick);
        CPLFree(wkt);
        OSRRelease(reference);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fitted_degrees_are_the_projections_own_even_at_a_pole_and_the_date_line),
        cmocka_unit_test(perimeters_are_valid_and_hold_exactly_the_burned_cells),
        cmocka_unit_test(perimeters_are_in_wgs_84_where_there_is_a_projection),
        cmocka_unit_test(length_has_no_staircase_bias_at_any_angle),
        cmocka_unit_test(rings_wind_as_geojson_asks_and_stay_whole_across_the_date_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
