struct Vec { float x, y, z; };
struct Particle { Vec position, velocity; float life; };

export void run(uniform int count, uniform const Particle input[], uniform float dt, uniform Particle output[]) {
    foreach (i = 0 ... count) {
        Particle p = input[i];
        Vec v = { p.velocity.x * 0.99f, (p.velocity.y - 9.8f * dt) * 0.99f, p.velocity.z * 0.99f };
        Vec at = { p.position.x + v.x * dt, p.position.y + v.y * dt, p.position.z + v.z * dt };
        if (at.y < 0) {
            at.y = -at.y;
            v.y *= -0.8f;
        }
        Particle next = { at, v, p.life - dt };
        output[i] = next;
    }
}
