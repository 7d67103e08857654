// A norm takes a card, one of its cases and a lab, and resolves to the case's value.

/** A function of the coordinates at each node of a level. */
export function atNodes({ x, y }, value) {
  return new Float64Array(x.length * y.length).map((_, node) =>
    value(x[node % x.length], y[Math.floor(node / x.length)]),
  );
}

export function errors(level, exact) {
  return atNodes(level, (x, y) => exact(x, y, level.t)).map((value, node) => level.u[node] - value);
}

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export const squares = (values) => values.reduce((total, value) => total + value ** 2, 0);

/** The discrete L² norm. Every example that uses it has no error on the boundary. */
export function l2(values, { x, y }) {
  return Math.sqrt((x[1] - x[0]) * (y.length > 1 ? y[1] - y[0] : 1) * squares(values));
}

/** A level's values at the nodes of a grid that is `factor` times coarser. */
export function coarsened({ x, u }, factor = 2) {
  return u.filter(
    (_, node) => (node % x.length) % factor === 0 && Math.floor(node / x.length) % factor === 0,
  );
}

export const difference = (a, b) => a.map((value, node) => value - b[node]);

/** A size of the error at the last level. */
export function atTheEnd(size) {
  return async (card, given, lab) => {
    const level = await lab.lastLevel(await card.problem(given, lab));
    return size(errors(level, card.exact(given)), level, given);
  };
}

/** The largest size of the error at any level. */
export function overAllLevels(size) {
  return async (card, given, lab) => {
    const exact = card.exact(given);
    const measure = (level) => size(errors(level, exact), level);
    return largest(await lab.levels(await card.problem(given, lab), { first: 1, measure }));
  };
}

export const COMMON_NORMS = {
  max: atTheEnd(largest),
  l2: atTheEnd(l2),
  'max-all-steps': overAllLevels(largest),
  'max-all-times': overAllLevels(largest),
  'l2-all-times': overAllLevels(l2),
  'l2-max-in-time': overAllLevels(l2),
};
