#include "emberfed/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "emberfed/memory.h"
#include "emberfed/text.h"
#include "lib/text/ascii.h"
#include "lib/text/unit.h"

#define FOOT_M 0.3048
#define CHAIN_M 20.1168
#define MILE_M 1609.344
#define BTU_KJ 1.05505585262

enum {
    KEY_SIZE = 48
};

/* A value in the base unit is (value + offset) * times / over. */
struct ef_unit {
    ef_dimension dimension;
    const char *shown;
    const char *keys; /* its spellings, as make_key() leaves them */
    double times;
    double over;
    double offset;
};

static const ef_unit base_unit = {EF_NUMBER, "", "", 1, 1, 0};

/* Each dimension's base unit comes first. */
static const ef_unit units[] = {
    {EF_LENGTH, "m", "m meter meters metre metres", 1, 1, 0},
    {EF_LENGTH, "km", "km kilometer kilometers kilometre kilometres", 1000, 1, 0},
    {EF_LENGTH, "dm", "dm decimeter decimeters decimetre decimetres", 1, 10, 0},
    {EF_LENGTH, "cm", "cm centimeter centimeters centimetre centimetres", 1, 100, 0},
    {EF_LENGTH, "mm", "mm millimeter millimeters millimetre millimetres", 1, 1000, 0},
    {EF_LENGTH, "in", "in inch inches", FOOT_M, 12, 0},
    {EF_LENGTH, "ft", "ft foot feet '", FOOT_M, 1, 0},
    {EF_LENGTH, "yd", "yd yds yard yards", 3 * FOOT_M, 1, 0},
    {EF_LENGTH, "ch", "ch chain chains", CHAIN_M, 1, 0},
    {EF_LENGTH, "mi", "mi mile miles", MILE_M, 1, 0},
    {EF_DURATION, "s", "s sec secs second seconds", 1, 1, 0},
    {EF_DURATION, "min", "min mins minute minutes", 60, 1, 0},
    {EF_DURATION, "h", "h hr hrs hour hours", 3600, 1, 0},
    {EF_DURATION, "d", "d day days", 86400, 1, 0},
    {EF_SPEED, "m/s", "ms mps", 1, 1, 0},
    {EF_SPEED, "km/h", "kmh kph kmph", 1000, 3600, 0},
    {EF_SPEED, "mph", "mph mih", MILE_M, 3600, 0},
    {EF_SPEED, "kt", "kt kts kn knot knots", 1852, 3600, 0},
    {EF_SPEED, "m/min", "mmin mpm", 1, 60, 0},
    {EF_SPEED, "m/h", "mh", 1, 3600, 0},
    {EF_SPEED, "ft/s", "fts fps", FOOT_M, 1, 0},
    {EF_SPEED, "ft/min", "ftmin fpm", FOOT_M, 60, 0},
    {EF_SPEED, "ft/h", "fth", FOOT_M, 3600, 0},
    {EF_SPEED, "ch/h", "chh cph", CHAIN_M, 3600, 0},
    {EF_DIRECTION, "deg", "deg degs degree degrees degt degtrue degreestrue", 1, 1, 0},
    {EF_DIRECTION, "rad", "rad radian radians", 180, M_PI, 0},
    {EF_ANGLE, "deg", "deg degs degree degrees", 1, 1, 0},
    {EF_ANGLE, "rad", "rad radian radians", 180, M_PI, 0},
    {EF_ANGLE, "%", "% percent pct", 1, 100, 0},
    {EF_PERCENT, "%", "% percent pct", 1, 1, 0},
    {EF_PERCENT, "fraction", "fraction", 100, 1, 0},
    {EF_INTENSITY, "kW/m", "kwm", 1, 1, 0},
    {EF_INTENSITY, "MW/m", "mwm", 1000, 1, 0},
    {EF_INTENSITY, "Btu/ft/s", "btufts btusft", BTU_KJ, FOOT_M, 0},
    {EF_TEMPERATURE, "C", "c degc degreesc celsius degreescelsius", 1, 1, 0},
    {EF_TEMPERATURE, "F", "f degf degreesf fahrenheit degreesfahrenheit", 5, 9, -32},
    {EF_TEMPERATURE, "K", "k kelvin", 1, 1, -273.15},
    {EF_VOLUME, "L", "l liter liters litre litres", 1, 1, 0},
    {EF_VOLUME, "m3", "m3 m³", 1000, 1, 0},
    {EF_VOLUME, "gal", "gal gals gallon gallons usgal", 3.785411784, 1, 0},
};

static const char *const dimension_names[] = {
    [EF_NUMBER] = "a plain number",     [EF_LENGTH] = "a length",
    [EF_DURATION] = "a duration",       [EF_SPEED] = "a speed",
    [EF_DIRECTION] = "a direction",     [EF_ANGLE] = "an angle",
    [EF_PERCENT] = "a percentage",      [EF_INTENSITY] = "an intensity",
    [EF_TEMPERATURE] = "a temperature", [EF_VOLUME] = "a volume",
};

/* Pairs of what is written and what stands for it in a key, ending with NULL. */
typedef const char *const respelling[2];

static respelling plain_spellings[] = {
    {"°", "deg"}, {"º", "deg"}, {"_", ""}, {".", ""}, {NULL, NULL}};

/* "km/h", "km h-1" and "kilometres per hour" are all "kmh". */
static respelling rate_spellings[] = {
    {"/", ""},         {"per", ""},     {"^", ""},      {"-1", ""},       {"⁻¹", ""},
    {"-", ""},         {"·", ""},       {"_", ""},      {".", ""},        {"kilo", "k"},
    {"metres", "m"},   {"meters", "m"}, {"metre", "m"}, {"meter", "m"},   {"miles", "mi"},
    {"mile", "mi"},    {"feet", "ft"},  {"foot", "ft"}, {"chains", "ch"}, {"chain", "ch"},
    {"minute", "min"}, {"second", "s"}, {"sec", "s"},   {"hour", "h"},    {"hr", "h"},
    {"watts", "w"},    {NULL, NULL}};

static respelling compass_spellings[] = {{"north", "n"}, {"east", "e"}, {"south", "s"},
                                         {"west", "w"},  {"-", ""},     {NULL, NULL}};

/* Respells a name in lower case with no spaces. False if it is too long to be known. */
static bool make_key(const char *name, respelling *spellings, char key[KEY_SIZE]) {
    size_t length = 0;
    for (name = ef_skip_spaces(name); *name != '\0'; name = ef_skip_spaces(name)) {
        respelling *pair = spellings;
        while ((*pair)[0] != NULL && ef_after_prefix(name, (*pair)[0]) == NULL) {
            pair++;
        }
        const char letter[] = {ef_lower(*name), '\0'};
        const char *piece = (*pair)[0] != NULL ? (*pair)[1] : letter;
        name += (*pair)[0] != NULL ? strlen((*pair)[0]) : 1;
        if (length + strlen(piece) >= KEY_SIZE) {
            return false;
        }
        for (; *piece != '\0'; piece++) {
            key[length++] = *piece;
        }
    }
    key[length] = '\0';
    return true;
}

const ef_unit *ef_unit_find(const char *name, ef_dimension dimension) {
    if (*ef_skip_spaces(name) == '\0') {
        return &base_unit;
    }
    bool is_rate = dimension == EF_SPEED || dimension == EF_INTENSITY;
    char key[KEY_SIZE];
    if (!make_key(name, is_rate ? rate_spellings : plain_spellings, key)) {
        return NULL;
    }
    for (size_t i = 0; i < EF_COUNT(units); i++) {
        if (units[i].dimension == dimension && ef_is_among(key, units[i].keys)) {
            return &units[i];
        }
    }
    return NULL;
}

double ef_unit_to_base(const ef_unit *self, double value) {
    double scaled = (value + self->offset) * self->times / self->over;
    bool is_grade = self->dimension == EF_ANGLE && self->shown[0] == '%';
    return is_grade ? atan(scaled) * 180 / M_PI : scaled;
}

const char *ef_base_unit_name(ef_dimension dimension) {
    for (size_t i = 0; i < EF_COUNT(units); i++) {
        if (units[i].dimension == dimension) {
            return units[i].shown;
        }
    }
    return "";
}

/* Ends the error's message with the units that would do. */
static bool advise(ef_dimension dimension, ef_error *error) {
    const char *before = "; its units are ";
    for (size_t i = 0; i < EF_COUNT(units); i++) {
        if (units[i].dimension == dimension) {
            ef_error_set(error, EF_BAD_INPUT, "%s%s%s", error->message, before, units[i].shown);
            before = ", ";
        }
    }
    return ef_bad_input(error, "%s%s", error->message,
                        dimension == EF_DIRECTION ? ", or a compass point such as NW" : "");
}

static bool check_finite(double value, ef_error *error) {
    return isfinite(value) || ef_bad_input(error, "the number is too large");
}

bool ef_unit_convert(const char *unit, ef_dimension dimension, double *value, ef_error *error) {
    const ef_unit *found = ef_unit_find(unit, dimension);
    if (found == NULL) {
        unit = ef_skip_spaces(unit);
        ef_error_set(error, EF_BAD_INPUT, "unknown unit \"%.*s\" for %s", EF_QUOTED(unit),
                     dimension_names[dimension]);
        return advise(dimension, error);
    }
    *value = ef_unit_to_base(found, *value);
    return check_finite(*value, error);
}

static bool parse_compass_point(const char *text, double *degrees) {
    static const char *const points[] = {"n", "nne", "ne", "ene", "e", "ese", "se", "sse",
                                         "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"};
    char key[KEY_SIZE];
    if (!make_key(text, compass_spellings, key)) {
        return false;
    }
    for (size_t i = 0; i < EF_COUNT(points); i++) {
        if (strcmp(key, points[i]) == 0) {
            *degrees = 22.5 * (double)i;
            return true;
        }
    }
    return false;
}

/* Reads terms in ever smaller units, such as "1 h 30 min". */
static bool parse_duration_terms(const char *text, char mark, double *seconds) {
    double sum = 0;
    double larger = INFINITY;
    while (*text != '\0') {
        double count = 0;
        const char *name = ef_is_digit(*text) ? ef_number_scan_marked(text, mark, &count) : NULL;
        if (name == NULL) {
            return false;
        }
        char word[KEY_SIZE] = "";
        text = ef_skip_spaces(name);
        for (size_t i = 0; i + 1 < KEY_SIZE && ef_is_letter(*text); i++) {
            word[i] = *text++;
        }
        const ef_unit *unit = ef_unit_find(word, EF_DURATION);
        if (unit == NULL || unit == &base_unit || unit->times >= larger) {
            return false;
        }
        larger = unit->times;
        sum += ef_unit_to_base(unit, count);
        text = ef_skip_spaces(text);
    }
    *seconds = sum;
    return isfinite(sum);
}

bool ef_quantity_parse_as(const char *text, ef_dimension dimension, char mark, const ef_unit *bare,
                          double *value, ef_error *error) {
    text = ef_skip_spaces(text);
    double number = 0;
    const char *rest = ef_number_scan_marked(text, mark, &number);
    if (rest == NULL) {
        if (dimension == EF_DIRECTION && parse_compass_point(text, value)) {
            return true;
        }
        ef_error_set(error, EF_BAD_INPUT, "\"%.*s\" is not %s", EF_QUOTED(text),
                     dimension_names[dimension]);
        return advise(dimension, error);
    }
    rest = ef_skip_spaces(rest);
    if (*rest == '\0') {
        *value = ef_unit_to_base(bare, number);
        return check_finite(*value, error);
    }
    if (*rest == ',' || *rest == '.' || ef_is_digit(*rest)) {
        return ef_bad_input(error,
                            "\"%.*s\" is not one number; write it as in 1234%c5, with no "
                            "separator between thousands",
                            EF_QUOTED(text), mark);
    }
    if (dimension == EF_DURATION && parse_duration_terms(text, mark, value)) {
        return true;
    }
    if (!ef_unit_convert(rest, dimension, &number, error)) {
        return false;
    }
    *value = number;
    return true;
}

bool ef_quantity_parse(const char *text, ef_dimension dimension, double *value, ef_error *error) {
    return ef_quantity_parse_as(text, dimension, '.', &base_unit, value, error);
}
