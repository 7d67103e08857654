const SIZE = { width: 720, height: 360, left: 64, right: 190, top: 16, bottom: 48 };
const COLOURS = ['#31688e', '#c44e52', '#35945f', '#8c6bb1', '#d08a1e'];

/** Cell-steps per second against the grid, on logarithmic axes, for the runs of `fracgpu bench --json`. */
export function plotSpeeds(runs) {
  const { width, height, left, right, top, bottom } = SIZE;
  const speeds = runs.flatMap(({ gpu, cpu }) =>
    [gpu, cpu].map(({ cellStepsPerSecond }) => Math.log10(cellStepsPerSecond)),
  );
  const sizes = [...new Set(runs.map(({ grid }) => grid[0]))].sort((a, b) => a - b);
  const [low, high] = [Math.floor(Math.min(...speeds)), Math.ceil(Math.max(...speeds))];
  const x = (size) =>
    (
      left +
      16 +
      ((width - left - right - 32) * Math.log(size / sizes[0])) / Math.log(sizes.at(-1) / sizes[0])
    ).toFixed(1);
  const y = (power) => (top + ((height - top - bottom) * (high - power)) / (high - low)).toFixed(1);
  const text = (across, down, anchor, words, more = '') =>
    `<text x="${across}" y="${down}" text-anchor="${anchor}" ${more}>${words}</text>`;

  const parts = sizes.map((size) => text(x(size), height - bottom + 18, 'middle', `${size}²`));
  for (let power = low; power <= high; power++)
    parts.push(
      `<path d="M${left} ${y(power)}H${width - right}" stroke="#ddd"/>`,
      text(left - 8, Number(y(power)) + 4, 'end', 10 ** (power - 6)),
    );
  const names = [...new Set(runs.map(({ problem }) => problem))];
  names.forEach((name, index) => {
    for (const backend of ['gpu', 'cpu']) {
      const points = runs
        .filter(({ problem }) => problem === name)
        .map((run) => `${x(run.grid[0])},${y(Math.log10(run[backend].cellStepsPerSecond))}`);
      parts.push(
        `<polyline points="${points.join(' ')}" fill="none" stroke="${COLOURS[index]}" stroke-width="2" stroke-dasharray="${backend === 'cpu' ? '5 4' : 'none'}"/>`,
      );
    }
    parts.push(text(width - right + 16, top + 20 * (index + 1), 'start', name, `fill="${COLOURS[index]}"`));
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...parts,
    text(width - right + 16, top + 20 * (names.length + 2), 'start', 'solid: GPU, dashed: CPU'),
    text((left + width - right) / 2, height - 8, 'middle', 'Intervals'),
    text(-(height - bottom) / 2, 16, 'middle', 'Million cell-steps per second', 'transform="rotate(-90)"'),
    '</svg>\n',
  ].join('\n');
}
