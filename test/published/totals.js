// How the cases stand against the second implementation, and against the papers themselves.

const PAPER_TOLERANCE = 0.05;

const hasFigure = ({ given }) => typeof given.published === 'number';

/** A closed formula of the card says nothing about the product, so it is never counted as agreeing. */
const isClosedFormula = ({ calledProduct }) => calledProduct === false;

const agreesWithPaper = ({ given: { published }, value }) =>
  Math.abs(value - published) <= PAPER_TOLERANCE * Math.abs(published);

const compared = (outcomes) => outcomes.filter((outcome) => hasFigure(outcome) && !isClosedFormula(outcome));

/** The lines of the report's end. A card has its `name`, its `outcomes`, and the numbers of `wrong` and `skipped` cases. */
export function totals(cards) {
  const all = cards.flatMap(({ outcomes }) => outcomes);
  const sum = (key) => cards.reduce((total, card) => total + card[key], 0);
  const papers = (isMeant) => {
    const names = cards.filter(({ outcomes }) => isMeant(compared(outcomes))).map(({ name }) => name);
    return names.length > 0 ? `${names.length} (${names.join(', ')})` : 0;
  };
  return [
    `Cases left out: ${sum('skipped')}`,
    `Cases that hold against the second implementation: ${all.length - sum('wrong')} of ${all.length}`,
    `Cases that never call fracgpu: ${all.filter(isClosedFormula).length}`,
    `Cases with a paper's figure: ${all.filter(hasFigure).length}, of which ${compared(all).length} call fracgpu`,
    `Values of fracgpu within ${100 * PAPER_TOLERANCE}% of the paper's: ${compared(all).filter(agreesWithPaper).length} of ${compared(all).length}`,
    `Papers with no agreement: ${papers((own) => own.length > 0 && !own.some(agreesWithPaper))}`,
    `Papers with no figure: ${papers((own) => own.length === 0)}`,
  ];
}
