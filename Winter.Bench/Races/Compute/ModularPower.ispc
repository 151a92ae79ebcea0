export void run(uniform int count, uniform const int bases[], uniform int exponent, uniform int modulus,
                uniform int powers[]) {
    foreach (i = 0 ... count) {
        int64 result = 1, square = bases[i];
        for (uniform int bits = exponent; bits > 0; bits >>= 1) {
            if (bits & 1) {
                result = result * square % modulus;
            }
            square = square * square % modulus;
        }
        powers[i] = (int)result;
    }
}
