import {
  type Address,
  concat,
  getCreate2Address,
  type Hex,
  keccak256,
  pad,
  size,
  slice,
} from 'viem';
import { readAll } from '../../../chains/evm/multicall.ts';
import { readCode, type Snapshot } from '../../../chains/evm/snapshot.ts';
import { vaultOf } from '../calls.ts';
import { vaultImplementationOf } from '../contracts.ts';
import type { EcoFamily, Hashes, Intent } from '../terms.ts';

/** Where the Portal of routes-ts 3.2.20 keeps its vaults' proxy code, and that code's hash. */
const PROXY = {
  start: 17_942,
  end: 17_942 + 257,
  hash: '0x56a2de540bf7ceeec09dc17ad095dd58bc885fefc3415007a327d6a1136e3213',
};

/**
 * The vault of each intent: computed for the known Portal build, and otherwise read from the
 * Portal.
 */
export async function vaultsOf(
  origin: Snapshot,
  portal: Address,
  intents: readonly (Intent<'evm', EcoFamily> & Hashes)[],
): Promise<Address[]> {
  const initCodeHash = vaultInitCodeHash(portal, await readCode(origin, portal));
  if (initCodeHash)
    return intents.map((each) => vaultAddress(portal, initCodeHash, each.intentHash));

  return readAll(
    origin,
    intents.map((each) => vaultOf(portal, each)),
  );
}

export function vaultInitCodeHash(portal: Address, portalCode: Hex): Hex | null {
  if (size(portalCode) < PROXY.end) return null;

  const proxy = slice(portalCode, PROXY.start, PROXY.end);
  if (keccak256(proxy) !== PROXY.hash) return null;
  return keccak256(concat([proxy, pad(vaultImplementationOf(portal))]));
}

export function vaultAddress(portal: Address, initCodeHash: Hex, intentHash: Hex): Address {
  return getCreate2Address({ from: portal, salt: intentHash, bytecodeHash: initCodeHash });
}
