/* Maps the direction and spacing of the rings in an 8-bit image, and checks both. */
#include <math.h>
#include <stdio.h>
#include <swdft.h>

enum { SIDE = 256, WINDOW = 24, HOP = 4, POSITIONS = (SIDE - WINDOW) / HOP + 1 };

static const double pi = 3.14159265358979323846;
static const double period = 6, centre_row = -150, centre_col = 100;

int main(void)
{
    static unsigned char image[SIDE][SIDE];
    for (int row = 0; row < SIDE; row++)
        for (int col = 0; col < SIDE; col++) {
            const double radius = hypot(row - centre_row, col - centre_col);
            image[row][col] = (unsigned char)(128 + 100 * cos(2 * pi * radius / period));
        }

    const swdft_feature features[] = {
        {.size = sizeof(swdft_feature), .kind = SWDFT_FEATURE_ORIENTATION},
        {.size = sizeof(swdft_feature), .kind = SWDFT_FEATURE_CENTROID},
    };
    const swdft_desc desc = {
        .size = sizeof desc,
        .rank = 2,
        .shape = {SIDE, SIDE},
        .type = SWDFT_UINT8,
        .window = {WINDOW, WINDOW},
        .hop = {HOP, HOP},
        .taper = {SWDFT_TAPER_HANN, SWDFT_TAPER_HANN},
        .detrend = SWDFT_DETREND_MEAN, /* or the taper would spread the brightness beyond DC */
        .features = features,
        .feature_count = 2,
    };
    static double maps[POSITIONS][POSITIONS][2];
    double rows[POSITIONS], cols[POSITIONS];
    swdft_plan *plan;
    const int failed = swdft_plan_create(&plan, &desc) || swdft_execute(plan, image, maps) ||
                       swdft_plan_coordinates(plan, 0, rows) ||
                       swdft_plan_coordinates(plan, 1, cols);
    swdft_plan_destroy(plan);
    if (failed) {
        fprintf(stderr, "%s\n", swdft_last_error());
        return 1;
    }

    /* The wave vector points away from the rings' centre; directions repeat every pi. */
    int wrong = 0;
    for (int i = 0; i < POSITIONS; i++)
        for (int j = 0; j < POSITIONS; j++) {
            const double radial = atan2(rows[i] - centre_row, cols[j] - centre_col);
            const double degrees_off = fabs(remainder(maps[i][j][0] - radial, pi)) * 180 / pi;
            const double pixels_off = fabs(1 / maps[i][j][1] - period);
            wrong += !(degrees_off < 1 && pixels_off < 0.15);
        }
    printf("%d of %d windows are off by 1 degree or 0.15 pixels\n", wrong, POSITIONS * POSITIONS);
    return wrong != 0;
}
