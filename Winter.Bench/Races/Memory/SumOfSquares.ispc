export void run(uniform int count, uniform const float samples[], uniform float result[]) {
    float total = 0;
    foreach (i = 0 ... count) {
        total += samples[i] * samples[i];
    }
    result[0] = reduce_add(total);
}
