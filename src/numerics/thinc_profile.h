/* The constants of THINC's profile, which depend only on its steepness. */
#ifndef MESHKOV_NUMERICS_THINC_PROFILE_H
#define MESHKOV_NUMERICS_THINC_PROFILE_H

#include <math.h>

typedef struct {
    double half_beta, k1, inverse_k1; /* k1 = tanh(beta/2) */
} thinc_profile;

static inline thinc_profile mk_thinc_profile(double beta) {
    const double k1 = tanh(beta / 2);
    return (thinc_profile){beta / 2, k1, 1 / k1};
}

#endif
