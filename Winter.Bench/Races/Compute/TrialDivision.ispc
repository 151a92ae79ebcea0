export void run(uniform int count, uniform const int numbers[], uniform int8 isPrime[]) {
    foreach (i = 0 ... count) {
        int n = numbers[i], result = 1;
        for (uniform int d = 2; d * d <= n; d++) {
            // ISPC divides integers one lane at a time. A quotient of doubles is exact here, and faster.
            if ((int)((double)n / d) * d == n) {
                result = 0;
                break;
            }
        }
        isPrime[i] = (int8)result;
    }
}
