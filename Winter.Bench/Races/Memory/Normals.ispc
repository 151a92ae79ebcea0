// The count is a multiple of the number of lanes.
export void run(uniform int count, uniform float input[], uniform float output[]) {
    for (uniform int i = 0; i < count; i += programCount) {
        float x, y, z;
        aos_to_soa3(input + 3 * i, &x, &y, &z);
        float k = 1 / sqrt(x * x + y * y + z * z);
        soa_to_aos3(x * k, y * k, z * k, output + 3 * i);
    }
}
