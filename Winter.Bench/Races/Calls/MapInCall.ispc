export void run(uniform int count, uniform const float samples[], uniform float drive, uniform float output[]) {
    foreach (i = 0 ... count) {
        output[i] = 2 / (1 + exp(-drive * samples[i])) - 1;
    }
}
