struct Body { float x, y, z, mass; };
struct Vec { float x, y, z; };

export void run(uniform int count, uniform const Body bodies[], uniform Vec pulls[]) {
    foreach (i = 0 ... count) {
        Body body = bodies[i];
        Vec total = { 0, 0, 0 };
        for (uniform int j = 0; j < count; j++) {
            float dx = bodies[j].x - body.x, dy = bodies[j].y - body.y, dz = bodies[j].z - body.z;
            float square = dx * dx + dy * dy + dz * dz + 0.01f;
            float k = bodies[j].mass / (square * sqrt(square));
            total.x += dx * k;
            total.y += dy * k;
            total.z += dz * k;
        }
        pulls[i] = total;
    }
}
