import { createRequire } from 'node:module';
import {
  type Abi,
  type Address,
  decodeFunctionResult,
  encodeDeployData,
  encodeFunctionData,
  getContractAddress,
  type Hex,
} from 'viem';
import type { Chain } from './chain.ts';
import { addressOfRole, type Call, setUpAs } from './roles.ts';

export type Artifact = { abi: Abi; bytecode: Hex; linkReferences?: Links };

/** Where, in bytes, the bytecode wants each library's address: by source file, then by name. */
type Links = Record<string, Record<string, { start: number }[]>>;

export function loadArtifact(name: string): Artifact {
  return createRequire(import.meta.url)(`#out/artifacts/${name}.json`);
}

/**
 * Each contract is the first transaction of its own deployer. So its address depends only on its
 * label, is the same on every chain, and does not move when other contracts are added.
 */
export function addressOfContract(label: string): Address {
  return getContractAddress({ from: addressOfRole(deployerOf(label)), nonce: 0n });
}

export function deployerOf(label: string): string {
  return `deployer of ${label}`;
}

export async function deploy(
  chain: Chain,
  label: string,
  artifact: Artifact,
  args: unknown[] = [],
): Promise<void> {
  await setUpAs(chain, deployerOf(label), [{ data: encodeDeployData({ ...artifact, args }) }]);
}

/** Deploys an artifact under its own name, after each library that it needs and the chain lacks. */
export async function deployLinked(
  chain: Chain,
  name: string,
  args: unknown[] = [],
): Promise<Address> {
  const { abi, bytecode, linkReferences = {} } = loadArtifact(name);
  let linked: string = bytecode;

  for (const [library, places] of Object.values(linkReferences).flatMap((file) =>
    Object.entries(file),
  )) {
    const address = addressOfContract(library);
    if (!(await isDeployed(chain, address))) await deployLinked(chain, library);

    for (const { start } of places) {
      linked = `${linked.slice(0, 2 + 2 * start)}${address.slice(2)}${linked.slice(42 + 2 * start)}`;
    }
  }

  await deploy(chain, name, { abi, bytecode: linked as Hex }, args);
  return addressOfContract(name);
}

export async function readFrom<T>(
  chain: Chain,
  to: Address,
  abi: Abi,
  functionName: string,
  ...args: unknown[]
): Promise<T> {
  const data = await chain.rpc<Hex>('eth_call', callTo(to, abi, functionName, ...args), 'latest');
  return decodeFunctionResult({ abi, functionName, data }) as T;
}

export async function isDeployed(chain: Chain, address: Address): Promise<boolean> {
  return (await chain.rpc<Hex>('eth_getCode', address, 'latest')) !== '0x';
}

export function callTo(to: Address, abi: Abi, functionName: string, ...args: unknown[]): Call {
  return { to, data: encodeFunctionData({ abi, functionName, args }) };
}
