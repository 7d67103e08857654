import { button, element, messageOf, tell, text } from './dom.js';
import { Draft, type Fault } from './draft.js';
import { Editor } from './editor.js';
import { FIRST_EXAMPLE, showGallery } from './gallery.js';
import { linkedProblem, linkTo } from './link.js';
import { measure } from './measuring.js';
import { orderLimits } from './orders.js';
import { Player } from './player.js';
import { drawColourBar } from './plots.js';
import { saveData, savePicture } from './saving.js';
import { showSliders } from './sliders.js';
import { Stage } from './stage.js';

const TYPING_MILLISECONDS = 400;

async function findDevice(): Promise<GPUDevice | undefined> {
  const adapter = await (navigator as Partial<Navigator>).gpu?.requestAdapter({
    powerPreference: 'high-performance',
  });
  return adapter?.requestDevice();
}

const device = await findDevice().catch(() => undefined);
const stage = new Stage(device, (touch) => player.enqueue(() => stage.paint(touch)));
const player = new Player(stage);
const compare = element('#compare', HTMLInputElement);
const unknown = element('#unknown', HTMLSelectElement);
const equations = new Editor('equation', (value) => edit(draft.withEquations(value), 'typing'));
const whole = new Editor('problem', (value) => edit(new Draft(value), 'typing'));
const markExample = showGallery((problem) => edit(new Draft(problem), 'choice'));
let draft = new Draft('');
let typing: ReturnType<typeof setTimeout> | undefined;

function complain({ message, inText, inEquations }: Partial<Fault>): void {
  equations.complain(inEquations && message, inEquations);
  whole.complain(inEquations ? undefined : message, inText);
}

/** Puts the draft on the stage, or shows what is wrong with it. */
async function apply(cause: 'choice' | 'typing' | 'slider'): Promise<void> {
  const applied = draft;
  try {
    const { problem } = applied;
    await stage.show({ problem, compares: compare.checked });
    player.revive(cause === 'choice');
    if (cause !== 'slider')
      showSliders(applied.numbers, orderLimits(problem), (name, value) =>
        edit(draft.withNumber(name, value), 'slider'),
      );
  } catch (error) {
    if (applied === draft) complain(applied.locate(error, equations.area.value));
    return;
  }
  complain({});
  const names = stage.solver?.unknowns ?? [];
  unknown.replaceChildren(...names.map((name) => new Option(name, name, false, name === stage.unknown)));
  text('#unknown-choice').hidden = names.length < 2;
  if (stage.solver?.stepsTaken === 0 && !matchMedia('(prefers-reduced-motion: reduce)').matches)
    player.setPlaying(true);
}

function edit(next: Draft, cause: Parameters<typeof apply>[0]): void {
  draft = next;
  whole.show(draft.text);
  equations.area.disabled = draft.equations === undefined;
  equations.show(draft.equations ?? equations.area.value);
  text('#about').textContent = /^#\s*(.*)/.exec(draft.text)?.[1] ?? '';
  text('#shared').textContent = '';
  markExample(draft.text);
  clearTimeout(typing);
  typing = setTimeout(
    () => player.enqueue(() => apply(cause), cause),
    cause === 'typing' ? TYPING_MILLISECONDS : 0,
  );
}

function openLink(): void {
  try {
    tell(text('#notice'));
    edit(new Draft(linkedProblem() ?? FIRST_EXAMPLE), 'choice');
  } catch (error) {
    tell(text('#notice'), messageOf(error));
    edit(new Draft(FIRST_EXAMPLE), 'choice');
  }
}

async function share(): Promise<void> {
  const link = linkTo(draft.text);
  history.replaceState(null, '', link);
  text('#shared').textContent = 'The address of this page now holds the problem.';
  await navigator.clipboard.writeText(link);
  text('#shared').textContent = 'The link is copied. It holds the whole problem, but no painted mass.';
}

async function checkHardware(): Promise<void> {
  const [trigger, result] = [button('#measure'), text('#measured')];
  player.setPlaying(false);
  trigger.disabled = true;
  result.textContent = 'Solving this problem on both…';
  try {
    result.textContent = await measure(draft.problem);
  } catch (error) {
    result.textContent = messageOf(error);
  }
  trigger.disabled = false;
}

const CLICKS: Readonly<Record<string, () => unknown>> = {
  play: () => player.toggle(),
  step() {
    player.setPlaying(false);
    player.enqueue(() => stage.step(1));
  },
  reset: () => player.enqueue(() => player.revive(true)),
  compare: () => player.enqueue(() => apply('slider')),
  // Where the clipboard is closed to the page, the address still serves.
  share: () => share().catch(() => undefined),
  'save-png': () => player.enqueue(() => savePicture(stage)),
  'save-data': () => player.enqueue(() => saveData(stage)),
  measure: checkHardware,
};

for (const [id, action] of Object.entries(CLICKS)) text(`#${id}`).addEventListener('click', action);
unknown.addEventListener('change', () =>
  player.enqueue(() => void Object.assign(stage, { unknown: unknown.value, range: [0, 0] })),
);
addEventListener('hashchange', openLink);
addEventListener('resize', () => player.enqueue(() => undefined, 'redraw'));

if (device) {
  const { description, vendor, architecture, isFallbackAdapter: isSoftware } = device.adapterInfo;
  const adapterName = description || `${vendor} ${architecture}`.trim() || 'unnamed adapter';
  text('#backend').textContent = `WebGPU: ${adapterName}${isSoftware ? ' (software)' : ''}`;
  void device.lost.then(() => (text('#backend').textContent = 'The GPU was lost: reload the page'));
} else {
  text('#backend').textContent = 'No WebGPU here, so this runs on the CPU';
  text('#measured').textContent = 'This needs a browser with WebGPU.';
  button('#measure').disabled = true;
}
drawColourBar(element('#colour-bar canvas', HTMLCanvasElement));
openLink();
