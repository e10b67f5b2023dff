import { type Address, decodeAbiParameters, encodeAbiParameters, getAbiItem, type Hex } from 'viem';
import type { Family } from '../../../shared/families/family.ts';
import { type Request, tokenAmountsOf } from '../../../shared/transfer.ts';
import { type Program, RUNNER_ABI, toProgram } from '../../chains/evm/actions/runner.ts';
import type { TacMessage } from './capture.ts';
import { actionProxyFor } from './layer.ts';

const RUN_ARGUMENTS = [
  getAbiItem({ abi: RUNNER_ABI, name: 'run' }).inputs[0],
  { type: 'string' },
] as const;

/** Actions go to our proxy, a call goes to the recipient, and plain assets need no method. */
export function tacMessageOf(request: Request<'ton', Family>, layer: Address): TacMessage {
  const { account, to, recipient, script, riders: { call } = {} } = request;
  const tacMessage = { account, tokenAmounts: tokenAmountsOf(request) };

  if (script) {
    const encodedParameters = encodeAbiParameters(RUN_ARGUMENTS, [
      toProgram(script),
      to.family === 'ton' ? recipient : '',
    ]);
    return {
      ...tacMessage,
      message: {
        evmTargetAddress: actionProxyFor(layer).address,
        methodName: 'run',
        encodedParameters,
      },
    };
  }
  return {
    ...tacMessage,
    message: {
      evmTargetAddress: recipient,
      methodName: call?.method,
      encodedParameters: call?.arguments,
    },
  };
}

/** Decodes a call of our proxy. `returnTo` gets the result on TON, and is empty if that stays on TAC. */
export function runIn(encoded: Hex): { program: Program; returnTo: string } {
  const [program, returnTo] = decodeAbiParameters(RUN_ARGUMENTS, encoded);
  return { program, returnTo };
}
