#include "lib/geo/terrain.h"

#include <math.h>

/* The rise for each step `along`: a weighted mean over the three lines through the neighbours. */
static double rise_m(const double *centre, ptrdiff_t along, ptrdiff_t across) {
    double sum_m = 0.0;
    double weights = 0.0;
    for (ptrdiff_t side = -1; side <= 1; side++) {
        const double *middle = centre + side * across;
        double step_m = (middle[along] - middle[-along]) / 2.0;
        if (isnan(step_m)) {
            step_m = isnan(middle[along]) ? middle[0] - middle[-along] : middle[along] - middle[0];
        }
        if (!isnan(step_m)) {
            double weight = side == 0 ? 2.0 : 1.0;
            sum_m += weight * step_m;
            weights += weight;
        }
    }
    return weights > 0.0 ? sum_m / weights : 0.0;
}

ef_gradient ef_gradient_at(const double *elevation_m, size_t stride, double cell_m) {
    return (ef_gradient){rise_m(elevation_m, 1, (ptrdiff_t)stride) / cell_m,
                         rise_m(elevation_m, -(ptrdiff_t)stride, 1) / cell_m};
}

void ef_ground_tilt(ef_ground *ground, ef_gradient gradient) {
    double steepness = sqrt(gradient.east * gradient.east + gradient.north * gradient.north);
    double downhill_deg = atan2(-gradient.east, -gradient.north) / EF_RAD_PER_DEG;
    float aspect_deg = (float)ef_compass_deg(downhill_deg);
    ground->slope_deg = (float)fmin(atan(steepness) / EF_RAD_PER_DEG, EF_STEEPEST_DEG);
    ground->aspect_deg = steepness > 0.0 && aspect_deg < 360.0F ? aspect_deg : 0.0F;
}

double ef_compass_deg(double degrees) {
    if (degrees >= 0.0 && degrees < 360.0) {
        return degrees;
    }
    double turned = degrees - 360.0 * floor(degrees / 360.0);
    return turned >= 0.0 && turned < 360.0 ? turned : 0.0;
}
