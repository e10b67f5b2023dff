// Where TAC's contracts are, and how an asset from TON is known among them.
import {
  type Address,
  encodeDeployData,
  getCreate2Address,
  type Hex,
  keccak256,
  stringToHex,
} from 'viem';
import { addressOfContract } from '../evm/contracts.ts';
import { addressOfRole } from '../evm/roles.ts';
import { tacArtifact } from './package.ts';

export const EXECUTOR_ROLE = 'tac executor';
export const EXECUTOR = addressOfRole(EXECUTOR_ROLE);

export const LAYER = addressOfContract('tac layer');
export const SETTINGS = addressOfContract('tac settings');
export const TOKEN_UTILS = addressOfContract('tac tokens');

/** What TAC writes for TON itself, in place of a jetton's master. */
export const TON_ITSELF = 'NONE';

export type Blueprint = 'token' | 'collection';

const bridged = new Map<string, Address>();

export function creationCodeOf(blueprint: Blueprint): Hex {
  return encodeDeployData({ ...tacArtifact(blueprint), args: [LAYER] });
}

/** The contract on TAC that represents a master or a collection on TON, deployed or not. */
export function bridgedAddress(blueprint: Blueprint, onTon: string): Address {
  const key = `${blueprint} ${onTon}`;
  const address =
    bridged.get(key) ??
    getCreate2Address({
      from: TOKEN_UTILS,
      salt: keccak256(stringToHex(onTon)),
      bytecode: creationCodeOf(blueprint),
    });

  bridged.set(key, address);
  return address;
}
