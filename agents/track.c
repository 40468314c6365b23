/* The walk is kept unfolded: a straight line over a plane that is tiled with mirror images of the
 * map. An edge is then one more border, and every point and time comes from the leg's origin, so
 * that no error builds up. Which cell it is in is counted in whole numbers, never rounded. */
#include "agents/track.h"

#include <float.h>
#include <math.h>

static const double GRAIN_ROUNDINGS = 16.0;

static int64_t lap_of(const track_axis *axis) {
    return axis->span / axis->spans - (axis->span % axis->spans < 0 ? 1 : 0);
}

/* The same place and motion, on the map itself. */
static track_axis folded(track_axis axis) {
    int64_t lap = lap_of(&axis);
    double length_m = (double)axis.spans * axis.span_m;
    axis.span -= lap * axis.spans;
    axis.reached_m = fmin(fmax(axis.reached_m - (double)lap * length_m, 0.0), length_m);
    if (lap % 2 != 0) {
        axis.span = axis.spans - 1 - axis.span;
        axis.reached_m = length_m - axis.reached_m;
        axis.share = -axis.share;
    }
    axis.origin_m = axis.reached_m;
    return axis;
}

static double border_m(const track_axis *axis) {
    return (double)(axis->span + (axis->share > 0.0 ? 1 : 0)) * axis->span_m;
}

/* Along the leg, from its origin. */
static double way_to_border_m(const track_axis *axis) {
    return axis->share == 0.0 ? INFINITY : (border_m(axis) - axis->origin_m) / axis->share;
}

static double way_to_first_border_m(const track *self) {
    return fmin(way_to_border_m(&self->east), way_to_border_m(&self->south));
}

static void walk(track_axis *axis, double way_m) {
    double low_m = (double)axis->span * axis->span_m;
    double high_m = (double)(axis->span + 1) * axis->span_m;
    axis->reached_m = fmin(fmax(axis->origin_m + axis->share * way_m, low_m), high_m);
}

static void walk_and_cross(track_axis *axis, double way_m, double grain_m) {
    walk(axis, way_m);
    double reach_m = grain_m + GRAIN_ROUNDINGS * DBL_EPSILON * way_m;
    if (axis->share != 0.0 && fabs(border_m(axis) - axis->reached_m) <= reach_m) {
        axis->reached_m = border_m(axis);
        axis->span += axis->share > 0.0 ? 1 : -1;
    }
}

static bool holds(const ef_grid *grid, const track_point *point) {
    uint32_t cell = 0;
    return ef_grid_cell_at(grid, point->x_m, point->y_m, &cell) && cell == point->cell;
}

/* Moves one of the point's coordinates from `wanted_m` towards its present value, which is inside
 * the cell, until the cell holds it. A border belongs to only one of the cells that share it. */
static void nudge(const ef_grid *grid, track_point *point, double *coordinate_m, double wanted_m) {
    double inside_m = *coordinate_m;
    double step_m = track_grain_m(grid) / GRAIN_ROUNDINGS;
    *coordinate_m = wanted_m;
    while (!holds(grid, point) && *coordinate_m != inside_m) {
        double gap_m = inside_m - wanted_m;
        *coordinate_m = step_m < fabs(gap_m) ? wanted_m + copysign(step_m, gap_m) : inside_m;
        step_m *= 2.0;
    }
}

static void locate(track *self) {
    const ef_grid *grid = &self->grid;
    track_axis east = folded(self->east);
    track_axis south = folded(self->south);
    double x_m = grid->west_m + east.reached_m;
    double y_m = grid->north_m - south.reached_m;
    track_point *point = &self->point;
    point->cell = (uint32_t)(south.span * grid->columns + east.span);
    if (self->borders == TRACK_MAP_EDGES && ef_grid_cell_at(grid, x_m, y_m, &point->cell)) {
        point->x_m = x_m;
        point->y_m = y_m;
        return;
    }
    ef_grid_centre(grid, point->cell, &point->x_m, &point->y_m);
    nudge(grid, point, &point->x_m, x_m);
    nudge(grid, point, &point->y_m, y_m);
}

double track_grain_m(const ef_grid *grid) {
    double east_m = fabs(grid->west_m) + grid->columns * grid->cell_m;
    double north_m = fabs(grid->north_m) + grid->rows * grid->cell_m;
    return GRAIN_ROUNDINGS * DBL_EPSILON * fmax(east_m, north_m);
}

static track_axis axis_at(const track *self, int32_t cells, uint32_t cell, double offset_m) {
    track_axis axis = {.span_m = self->grid.cell_m, .spans = cells, .span = cell};
    if (self->borders == TRACK_MAP_EDGES) {
        axis = (track_axis){.span_m = cells * self->grid.cell_m, .spans = 1};
    }
    axis.origin_m = offset_m;
    walk(&axis, 0.0);
    return axis;
}

bool track_start(track *self, const ef_grid *grid, track_borders borders, double x_m, double y_m,
                 double time_s) {
    uint32_t cell = 0;
    if (!ef_grid_cell_at(grid, x_m, y_m, &cell)) {
        return false;
    }
    *self = (track){.grid = *grid, .borders = borders, .time_s = time_s, .point = {x_m, y_m, cell}};
    uint32_t columns = (uint32_t)grid->columns;
    self->east = axis_at(self, grid->columns, cell % columns, x_m - grid->west_m);
    self->south = axis_at(self, grid->rows, cell / columns, grid->north_m - y_m);
    track_set_heading(self, 0.0);
    return true;
}

static void begin_leg(track *self) {
    self->east = folded(self->east);
    self->south = folded(self->south);
    self->began_s = self->time_s;
}

void track_set_speed(track *self, double speed_m_s) {
    begin_leg(self);
    self->speed_m_s = speed_m_s;
}

/* Exactly 0 at 0° and 180°, so that a walk along a border stays on its side of it. */
static double sine(double angle_deg) {
    double turned_deg = remainder(angle_deg, 360.0);
    double acute_deg = fmin(fabs(turned_deg), 180.0 - fabs(turned_deg));
    return copysign(sin(acute_deg * EF_RAD_PER_DEG), turned_deg);
}

void track_set_heading(track *self, double heading_deg) {
    begin_leg(self);
    double turned_deg = remainder(heading_deg, 360.0);
    self->east.share = sine(turned_deg);
    self->south.share = sine(turned_deg - 90.0);
}

double track_border_s(const track *self) {
    if (self->speed_m_s == 0.0) {
        return INFINITY;
    }
    return fmax(self->began_s + way_to_first_border_m(self) / self->speed_m_s, self->time_s);
}

void track_cross(track *self) {
    double way_m = way_to_first_border_m(self);
    double grain_m = track_grain_m(&self->grid);
    self->time_s = track_border_s(self);
    walk_and_cross(&self->east, way_m, grain_m);
    walk_and_cross(&self->south, way_m, grain_m);
    locate(self);
}

void track_advance(track *self, double time_s) {
    if (time_s > self->time_s && self->speed_m_s > 0.0) {
        double way_m = (time_s - self->began_s) * self->speed_m_s;
        walk(&self->east, way_m);
        walk(&self->south, way_m);
        locate(self);
    }
    self->time_s = time_s;
}
