// Draws one batch, an instance for each item. `render/parts/batch.rs` says the same for the exports.

struct Style {
    colour: vec4f,
    crest: vec4f,
    // The viewport: the map's point at its middle, and its size in points.
    centre: vec2f,
    size: vec2f,
    points_per_km: f32,
    pixel: f32,
    radius: f32,
    fades_from: f32,
    now: f32,
    wave_length: f32,
    // 0 for triangles, 1 for lines, and from 2 the markers in their order.
    form: f32,
    spare: f32,
}

@group(0) @binding(0) var<uniform> style: Style;
@group(0) @binding(1) var points: texture_2d<f32>;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) colour: vec4f,
    // From the item's middle, along a line and across it.
    @location(1) local: vec2f,
    // Half a line's length, and the radius.
    @location(2) extent: vec2f,
}

const FAINTEST = 0.12;
const REACH = 1.5;

// From the viewport's middle, with y upwards.
fn on_screen(index: f32, offset: vec2f) -> vec2f {
    let width = textureDimensions(points).x;
    let point = textureLoad(points, vec2u(u32(index) % width, u32(index) / width), 0).xy;
    return (point - style.centre + offset) * style.points_per_km;
}

// `first` holds the three corners and the size, and `second` the opacity, the step and the offset.
@vertex
fn vertex(@builtin(vertex_index) corner: u32, @location(0) first: vec4f, @location(1) second: vec4f) -> Fragment {
    var out: Fragment;
    var at = on_screen(select(select(first.x, first.y, corner == 1u), first.z, corner >= 2u), vec2f());
    var colour = style.colour;
    if style.form > 0.5 {
        let is_line = style.form < 1.5;
        let end = on_screen(first.y, second.zw);
        let start = select(end, on_screen(first.x, vec2f()), is_line);
        let span = distance(start, end);
        let along = select(vec2f(1.0, 0.0), (end - start) / span, span > 1e-4);
        let radius = style.radius * first.w;
        let reach = radius * select(REACH, 1.0, is_line) + style.pixel;
        let side = vec2f(f32(corner & 1u), f32(corner >> 1u)) * 2.0 - 1.0;
        out.local = side * vec2f(span / 2.0 + reach, reach);
        out.extent = vec2f(span / 2.0, radius);
        at = (start + end) / 2.0 + along * out.local.x + vec2f(-along.y, along.x) * out.local.y;
        if style.wave_length > 0.0 {
            colour = mix(colour, style.crest, exp(min(second.y - style.now, 0.0) / style.wave_length));
            at = select(at, vec2f(), second.y >= style.now);
        }
        colour.a *= second.x * clamp(style.fades_from / max(span, 1e-4), FAINTEST, 1.0);
    }
    out.position = vec4f(at * 2.0 / style.size, 0.0, 1.0);
    out.colour = vec4f(colour.rgb * colour.a, colour.a);
    return out;
}

fn outside_box(p: vec2f, half: vec2f) -> f32 {
    return max(abs(p.x) - half.x, abs(p.y) - half.y);
}

fn outside_triangle(p: vec2f) -> f32 {
    return max(dot(vec2f(abs(p.x), p.y - 1.35), vec2f(0.874, 0.486)), -0.9 - p.y);
}

// How far a point lies outside a marker of radius one. `Marker::path` has the same shapes.
fn outside_marker(p: vec2f) -> f32 {
    switch u32(style.form) - 2u {
        case 0u: { return length(p) - 1.0; }
        case 1u: { return abs(length(p) - 0.86) - 0.14; }
        case 2u: { return outside_box(p, vec2f(0.87)); }
        case 3u: { return outside_triangle(p); }
        case 4u: { return (abs(p.x) + abs(p.y) - 1.22) * 0.707; }
        case 5u: { return outside_triangle(-p); }
        default: { return min(outside_box(p, vec2f(1.1, 0.42)), outside_box(p, vec2f(0.42, 1.1))); }
    }
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    if style.form < 0.5 {
        return in.colour;
    }
    let radius = in.extent.y;
    var outside = length(vec2f(max(abs(in.local.x) - in.extent.x, 0.0), in.local.y)) - radius;
    if style.form > 1.5 {
        outside = outside_marker(in.local / radius) * radius;
    }
    return in.colour * min(clamp(0.5 - outside / style.pixel, 0.0, 1.0), 2.0 * radius / style.pixel);
}
