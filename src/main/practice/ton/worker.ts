// The thread that runs TON, whose emulator would otherwise hold up every other chain's gateway.
import { parentPort, workerData } from 'node:worker_threads';
import { must } from '../../../shared/collections.ts';
import { messageOf } from '../../../shared/errors.ts';
import { cacheWasmTables } from '../wasm-tables.ts';
import { startTonService } from './service.ts';
import type { Report, Request } from './thread.ts';

cacheWasmTables();

const port = must(parentPort);
const report = (message: Report): void => port.postMessage(message);

const service = startTonService(workerData, () => report({ kind: 'block' }));
// If TON cannot start, every call gets the error, and the other chains carry on.
service.catch((error) => console.error(`TON could not start: ${messageOf(error)}`));

port.on('message', async ({ id, method, args }: Request) => {
  try {
    const result = await Reflect.apply((await service)[method], undefined, args);
    report({ kind: 'result', id, result });
  } catch (error) {
    report({ kind: 'fault', id, message: messageOf(error) });
  }
});
