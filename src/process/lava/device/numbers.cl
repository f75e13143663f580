// The number type of the shared laws.

typedef float Real;
typedef int Mask;
#define COLLUVIA_LAW static
#define real(value) ((float)(value))

static Real larger(Real a, Real b) { return a > b ? a : b; }
static Real smaller(Real a, Real b) { return a < b ? a : b; }
static Real exponential(Real value) { return exp(value); }
static Real logarithm(Real value) { return log(value); }
static Real square_root(Real value) { return sqrt(value); }
static Real inverse_root(Real value) { return rsqrt(value); }
static Real roughly_inverse(Real value) { return 1 / value; }
static Real magnitude(Real value) { return fabs(value); }
static Real with_sign(Real value, Real sign) { return copysign(value, sign); }
static Real fused(Real a, Real b, Real c) { return a * b + c; }
static Real choose(Mask mask, Real yes, Real no) { return mask ? yes : no; }
static Mask both(Mask a, Mask b) { return a && b; }
