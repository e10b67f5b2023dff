// Fills out/artifacts with the bytecode that the desk and the practice network load at run time.
import { mkdirSync } from 'node:fs';
import { isMainThread, Worker } from 'node:worker_threads';
import { cacheWasmTables } from '../src/main/practice/wasm-tables.ts';
import { compileContracts } from './artifacts/compile.ts';
import { writeTonArtifacts } from './artifacts/ton.ts';
import { copyVendorArtifacts } from './artifacts/vendors.ts';

const OUT = 'out/artifacts';

cacheWasmTables();

if (isMainThread) {
  mkdirSync(OUT, { recursive: true });
  new Worker(new URL(import.meta.url));
  compileContracts('contracts', OUT, 0, 2);
  copyVendorArtifacts(OUT);
  writeTonArtifacts(OUT);
} else compileContracts('contracts', OUT, 1, 2);
