#ifndef EPICYCLE_ARITHMETIC
#define EPICYCLE_ARITHMETIC

/* Laid out like double _Complex and std::complex<double>. */
typedef struct {
    double re, im;
} epicycle_complex;

static inline epicycle_complex epicycle_make(double re, double im) {
    epicycle_complex z = {re, im};
    return z;
}

static inline epicycle_complex epicycle_add(epicycle_complex a, epicycle_complex b) {
    return epicycle_make(a.re + b.re, a.im + b.im);
}

static inline epicycle_complex epicycle_sub(epicycle_complex a, epicycle_complex b) {
    return epicycle_make(a.re - b.re, a.im - b.im);
}

static inline epicycle_complex epicycle_mul(epicycle_complex a, epicycle_complex b) {
    return epicycle_make(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

static inline epicycle_complex epicycle_add_product(epicycle_complex a, epicycle_complex b, epicycle_complex c) {
    return epicycle_make(a.re + b.re * c.re - b.im * c.im, a.im + b.re * c.im + b.im * c.re);
}

static inline epicycle_complex epicycle_sub_product(epicycle_complex a, epicycle_complex b, epicycle_complex c) {
    return epicycle_make(a.re - b.re * c.re + b.im * c.im, a.im - b.re * c.im - b.im * c.re);
}

static inline epicycle_complex epicycle_scale(epicycle_complex a, double k) {
    return epicycle_make(k * a.re, k * a.im);
}

static inline epicycle_complex epicycle_add_scaled(epicycle_complex a, double k, epicycle_complex b) {
    return epicycle_make(a.re + k * b.re, a.im + k * b.im);
}

static inline epicycle_complex epicycle_times_i(epicycle_complex a) {
    return epicycle_make(-a.im, a.re);
}

#endif
