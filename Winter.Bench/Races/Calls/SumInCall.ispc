export void run(uniform int count, uniform const float shares[], uniform float result[]) {
    float total = 0;
    foreach (i = 0 ... count) {
        total += -shares[i] * log(shares[i]);
    }
    result[0] = reduce_add(total);
}
