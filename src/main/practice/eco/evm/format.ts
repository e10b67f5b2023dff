import {
  type Address,
  decodeAbiParameters,
  encodeAbiParameters,
  encodeFunctionData,
  erc20Abi,
  getAbiItem,
  keccak256,
  maxUint256,
  pad,
  parseAbi,
  zeroHash,
} from 'viem';
import { addressSchema } from '../../../../shared/address.ts';
import { THIEF, UNSERVED_RECIPIENT } from '../../../../shared/practice-network.ts';
import type { Format } from '../book.ts';
import { portalAbi } from '../contracts.ts';

const ROUTE = getAbiItem({ abi: portalAbi, name: 'fulfill' }).inputs[1];
const REWARD = getAbiItem({ abi: portalAbi, name: 'withdraw' }).inputs[2];

// From the route of a quote that went through CCTP, in LI.FI's tests of 2026-10-12.
const TOKEN_MESSENGER: Address = '0x28b5a0e9C621a5BadaA536219b3a228C8168cf5d';
const BURN_ABI = parseAbi([
  'function depositForBurn(uint256 amount, uint32 domain, bytes32 recipient, address token, bytes32 caller, uint256 maxFee, uint32 finality)',
]);

export const EVM_FORMAT: Format = {
  maxAmount: maxUint256,
  thief: THIEF,
  unserved: UNSERVED_RECIPIENT,
  takesCalls: true,

  parseAddress: (text) => addressSchema.safeParse(text).data,
  showAddress: (address) => address,
  encodeRoute: (route) => encodeAbiParameters([ROUTE], [route]),
  hashReward: (reward) => keccak256(encodeAbiParameters([REWARD], [reward])),

  decodeRoute(bytes) {
    try {
      return decodeAbiParameters([ROUTE], bytes)[0];
    } catch {
      return undefined;
    }
  },

  transferTo(recipient, { token, amount }) {
    const args = [recipient, amount] as const;
    const data = encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args });
    return [{ target: token.address, data, value: 0n }];
  },

  burnFor(recipient, { token, amount }, maxFee) {
    const approval = {
      abi: erc20Abi,
      functionName: 'approve',
      args: [TOKEN_MESSENGER, amount],
    } as const;
    const args = [amount, 3, pad(recipient), token.address, zeroHash, maxFee, 1_000] as const;

    return [
      { target: token.address, data: encodeFunctionData(approval), value: 0n },
      { target: TOKEN_MESSENGER, data: encodeFunctionData({ abi: BURN_ABI, args }), value: 0n },
    ];
  },

  fundingOf({ destination, route, reward }, portal) {
    const args = [destination, route, reward, false] as const;
    const data = encodeFunctionData({ abi: portalAbi, functionName: 'publishAndFund', args });
    return { type: 'evm', to: portal, data, value: 0n };
  },
};
