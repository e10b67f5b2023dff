import { createRequire } from 'node:module';
import { type Address, concat, getCreate2Address, type Hex, keccak256, zeroHash } from 'viem';
import type { Call } from './call.ts';
import { readCode, type Snapshot } from './snapshot.ts';

export const OWN_CONTRACTS = ['BatchPublisher', 'ActionRunner', 'ActionEntry'] as const;
export type OwnContract = (typeof OWN_CONTRACTS)[number] | 'TacActionProxy';

/** One of our contracts, with what its constructor is given. */
export type Deployment = { name: OwnContract; args?: Hex };

/** These only ever run in a simulation, put in place by a state override. */
type Undeployed = 'ActionTracer' | 'CodeProbe' | 'Simulator';

/** The deterministic deployment proxy. It is at this address on nearly every chain. */
export const FACTORY: Address = '0x4e59b44847b379578588920cA78FbF26c0B4956C';

const load = createRequire(import.meta.url);
const addresses = new Map<string, Address>();

function artifactOf(
  contract: OwnContract | Undeployed,
): Record<'bytecode' | 'deployedBytecode', Hex> {
  return load(`#out/artifacts/${contract}.json`);
}

/** The code of one of our contracts, as the build compiled it. */
export function deployedCode(contract: OwnContract | Undeployed): Hex {
  return artifactOf(contract).deployedBytecode;
}

/**
 * The address depends only on the code and its arguments, so it is the same on every chain, whoever
 * deploys it.
 */
export function addressOfOwn(name: OwnContract, args: Hex = '0x'): Address {
  const key = `${name} ${args}`;
  const address =
    addresses.get(key) ??
    getCreate2Address({
      from: FACTORY,
      salt: zeroHash,
      bytecode: concat([artifactOf(name).bytecode, args]),
    });

  addresses.set(key, address);
  return address;
}

export function deploymentOf({ name, args = '0x' }: Deployment): Call {
  return { to: FACTORY, data: concat([zeroHash, artifactOf(name).bytecode, args]) };
}

export function codeHashOf(contract: OwnContract): Hex {
  return keccak256(deployedCode(contract));
}

/** Whether the address holds exactly our code. Ask before giving it tokens or an allowance. */
export async function holdsOwn(
  chain: Snapshot,
  contract: OwnContract,
  address = addressOfOwn(contract),
): Promise<boolean> {
  return keccak256(await readCode(chain, address)) === codeHashOf(contract);
}
