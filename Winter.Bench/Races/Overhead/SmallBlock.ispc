export void run(uniform int count, uniform const float input[], uniform float gain, uniform float output[]) {
    foreach (i = 0 ... count) {
        output[i] = input[i] * gain;
    }
}
