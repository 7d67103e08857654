import type { Backend } from '../backend/backend.js';
import type { Model } from '../problem/model.js';
import { survey } from '../problem/survey.js';
import type { Past } from './continuation.js';
import { State } from './state.js';
import { Workspace } from './workspace.js';

/** A workspace with the states of all unknowns in it. */
export class System extends Workspace {
  readonly states: State[] = [];

  constructor(model: Model, backend: Backend, initial: readonly Float64Array[], past?: Past) {
    super(model, backend, survey(model, initial), past);
    model.unknowns.forEach((_, index) =>
      this.states.push(new State(this, this.states, index, initial[index])),
    );
  }
}
