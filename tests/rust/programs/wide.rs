//! Loops with many live variables, of which few matter to the cost.

fn tick(_: usize) {}

// growth: O(len(pixels))
pub fn statistics(pixels: &[[u8; 8]]) -> u64 {
    let (mut red_sum, mut red_odd, mut red_high, mut red_low, mut red_mix) = (0u64, 0, 0, 255, 0);
    let (mut green_sum, mut green_odd, mut green_high, mut green_low, mut green_mix) = (0u64, 0, 0, 255, 0);
    let (mut blue_sum, mut blue_odd, mut blue_high, mut blue_low, mut blue_mix) = (0u64, 0, 0, 255, 0);
    let (mut alpha_sum, mut alpha_odd, mut alpha_high, mut alpha_low, mut alpha_mix) = (0u64, 0, 0, 255, 0);
    let (mut hue_sum, mut hue_odd, mut hue_high, mut hue_low, mut hue_mix) = (0u64, 0, 0, 255, 0);
    let (mut light_sum, mut light_odd, mut light_high, mut light_low, mut light_mix) = (0u64, 0, 0, 255, 0);
    let (mut noise_sum, mut noise_odd, mut noise_high, mut noise_low, mut noise_mix) = (0u64, 0, 0, 255, 0);
    let (mut edge_sum, mut edge_odd, mut edge_high, mut edge_low, mut edge_mix) = (0u64, 0, 0, 255, 0);
    let mut at = 0;
    while at < pixels.len() {
        tick(1);
        let [red, green, blue, alpha, hue, light, noise, edge] = pixels[at].map(u64::from);
        red_sum += red;
        red_odd += red % 2;
        red_high = red.max(red_high);
        red_low = red.min(red_low);
        red_mix += red_sum + edge_odd;
        green_sum += green;
        green_odd += green % 2;
        green_high = green.max(green_high);
        green_low = green.min(green_low);
        green_mix += green_sum + red_odd;
        blue_sum += blue;
        blue_odd += blue % 2;
        blue_high = blue.max(blue_high);
        blue_low = blue.min(blue_low);
        blue_mix += blue_sum + green_odd;
        alpha_sum += alpha;
        alpha_odd += alpha % 2;
        alpha_high = alpha.max(alpha_high);
        alpha_low = alpha.min(alpha_low);
        alpha_mix += alpha_sum + blue_odd;
        hue_sum += hue;
        hue_odd += hue % 2;
        hue_high = hue.max(hue_high);
        hue_low = hue.min(hue_low);
        hue_mix += hue_sum + alpha_odd;
        light_sum += light;
        light_odd += light % 2;
        light_high = light.max(light_high);
        light_low = light.min(light_low);
        light_mix += light_sum + hue_odd;
        noise_sum += noise;
        noise_odd += noise % 2;
        noise_high = noise.max(noise_high);
        noise_low = noise.min(noise_low);
        noise_mix += noise_sum + light_odd;
        edge_sum += edge;
        edge_odd += edge % 2;
        edge_high = edge.max(edge_high);
        edge_low = edge.min(edge_low);
        edge_mix += edge_sum + noise_odd;
        at += 1;
    }
    [
        red_mix + red_high + red_low,
        green_mix + green_high + green_low,
        blue_mix + blue_high + blue_low,
        alpha_mix + alpha_high + alpha_low,
        hue_mix + hue_high + hue_low,
        light_mix + light_high + light_low,
        noise_mix + noise_high + noise_low,
        edge_mix + edge_high + edge_low,
    ]
    .iter()
    .sum()
}
