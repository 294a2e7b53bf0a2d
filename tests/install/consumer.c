/* A user's program, in the common subset of C99 and C++11. */
#include <swdft.h>

#include <stdio.h>

int main(void)
{
    /* An impulse on a window's first sample puts its value in every bin. */
    static double in[6][5][2], out[3][4][4][2][2];
    in[2][3][0] = 7;

    swdft_plan *plan;
    if (swdft_plan_2d(&plan, 6, 5, 4, 2) != SWDFT_OK || swdft_execute(plan, in, out) != SWDFT_OK) {
        fprintf(stderr, "%s\n", swdft_last_error());
        return 1;
    }
    swdft_plan_destroy(plan);
    return !(out[2][3][3][1][0] == 7 && out[0][0][0][0][0] == 0);
}
