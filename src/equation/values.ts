// The forms in which a user gives a value.

/** A number, or an expression as text. */
export type Value = number | string;

/** A buffer on the solver's device, such as a GPUBuffer. */
export interface DeviceBuffer {
  readonly size: number;
  readonly usage: number;
}

/** A value for each node, laid out like a result. */
export type NodeValues = Float32Array | Float64Array | DeviceBuffer;
