/* Points in a table from a spreadsheet, as a layer in memory. */
#include <cpl_string.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/table.h"
#include "emberfed/text.h"
#include "lib/geo/guard.h"
#include "lib/geo/offline.h"
#include "lib/geo/reference.h"
#include "lib/geo/vectors.h"

enum {
    ROW_LIMIT = 500000,
    FIELD_LIMIT = 5000000, /* in all rows together; past it, `where` has none to pick by */
};

static const ef_column globe_columns[] = {
    {"lon", "long lng longitude", EF_ANGLE, .required = true, .least = -180, .most = 360},
    {"lat", "latitude", EF_ANGLE, .required = true, .least = -90, .most = 90},
};

static const ef_column map_columns[] = {
    {"x", "easting east point_x", .required = true},
    {"y", "northing north point_y", .required = true},
};

static bool add_points(const ef_table *table, OGRLayerH layer, ef_error *error) {
    size_t rows = ef_table_row_count(table);
    size_t places = ef_table_place_count(table);
    places = rows * places <= FIELD_LIMIT ? places : 0;
    for (size_t place = 0; place < places; place++) {
        OGRFieldDefnH field = OGR_Fld_Create(ef_table_header(table, place), OFTString);
        OGR_L_CreateField(layer, field, TRUE);
        OGR_Fld_Destroy(field);
    }
    for (size_t row = 0; row < rows; row++) {
        double x = 0.0;
        double y = 0.0;
        if (!ef_table_number(table, row, 0, &x, error) ||
            !ef_table_number(table, row, 1, &y, error)) {
            return false;
        }
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        OGRGeometryH point = OGR_G_CreateGeometry(wkbPoint);
        OGR_G_SetPoint_2D(point, 0, x, y);
        OGR_F_SetGeometryDirectly(feature, point);
        for (size_t place = 0; place < places; place++) {
            OGR_F_SetFieldString(feature, (int)place, ef_table_cell(table, row, place));
        }
        OGRErr result = OGR_L_CreateFeature(layer, feature);
        OGR_F_Destroy(feature);
        if (result != OGRERR_NONE) {
            return ef_fail(error, "cannot hold a table's points: %s", ef_gdal_cause());
        }
    }
    return true;
}

static GDALDatasetH hold_points(const char *path, const ef_table *table, bool on_globe,
                                ef_error *error) {
    if (ef_table_row_count(table) > ROW_LIMIT) {
        ef_error_set(error, EF_BAD_INPUT, "%s: has over %d points, which is the limit for a table",
                     path, ROW_LIMIT);
        return NULL;
    }
    ef_gdal_go_offline();
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("Memory"), "", 0, 0, 0, GDT_Unknown, NULL);
    if (dataset == NULL) {
        ef_error_set(error, EF_FAILED, "cannot hold a table's points: %s", ef_gdal_cause());
        return NULL;
    }
    OGRSpatialReferenceH globe =
        on_globe ? ef_reference_from_wkt(SRS_WKT_WGS84_LAT_LONG, error) : NULL;
    OGRLayerH layer = GDALDatasetCreateLayer(dataset, CPLGetBasename(path), globe, wkbPoint, NULL);
    ef_reference_free(globe);
    if (!add_points(table, layer, error)) {
        GDALClose(dataset);
        return NULL;
    }
    CPLErrorReset();
    return dataset;
}

static bool mentions_wkt(const char *text) {
    const char *found = strcasestr(text, "wkt");
    return found != NULL && found < text + strcspn(text, "\n");
}

bool ef_open_point_table(const char *path, GDALDatasetH *dataset, ef_error *error) {
    static const char *const endings[] = {"csv", "tsv", "txt", NULL};
    if (CSLFindString((CSLConstList)endings, CPLGetExtension(path)) < 0) {
        return true;
    }
    char *text = ef_text_read(path, error);
    if (text == NULL || mentions_wkt(text)) {
        free(text);
        return text != NULL;
    }
    ef_error cause = {0};
    ef_table *table = ef_table_parse(path, text, globe_columns, EF_COUNT(globe_columns), &cause);
    bool on_globe = table != NULL;
    if (!on_globe) {
        table = ef_table_parse(path, text, map_columns, EF_COUNT(map_columns), error);
    }
    if (table != NULL) {
        *dataset = hold_points(path, table, on_globe, error);
    } else if (strcasestr(text, "lat") != NULL) {
        *error = cause;
    }
    ef_table_free(table);
    free(text);
    return *dataset != NULL;
}
