export void run(uniform int count, uniform const float light[], uniform float gamma, uniform float output[]) {
    foreach (i = 0 ... count) {
        output[i] = pow(1 - exp(-light[i]), gamma) + 0.1f * log(1 + light[i]);
    }
}
