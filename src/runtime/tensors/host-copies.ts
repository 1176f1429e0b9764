/** Copies between the host and a device of either kind. */
import { allocate } from "../devices/allocate.js";
import { type Device, type Storage, release } from "../devices/device.js";
import { jsDevice } from "../targets/js/device.js";

export function storeOn(device: Device, bytes: Uint8Array): Storage {
  const storage = allocate(device, bytes.length);
  if (device.remote) device.remote.write(storage, bytes);
  else device.bytesOf(storage, bytes.length).set(bytes);
  return storage;
}

/** The first bytes of the storage: in place if it is on the host, and else a copy. */
export function bytesFrom(device: Device, storage: Storage, length: number): Uint8Array | Promise<Uint8Array> {
  return device.remote ? device.remote.read(storage, length) : device.bytesOf(storage, length);
}

/** Goes on at once with a value that is there, and later with a promised one. */
export function andThen<T, R>(value: T | Promise<T>, next: (value: T) => R | Promise<R>): R | Promise<R> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** The device on which the host works on copies of a GPU's arrays. */
export const stagingDevice: Device = jsDevice;

/** Moves a staged array to a GPU. */
export function unstage(device: Device, staged: Storage): Storage {
  const storage = storeOn(device, stagingDevice.bytesOf(staged, staged.capacity));
  release(stagingDevice, staged);
  return storage;
}
