import { type Address, decodeAbiParameters, encodeAbiParameters, getAbiItem, type Hex } from 'viem';
import type { Family } from '../../../shared/families/family.ts';
import { type Request, tokenAmountsOf } from '../../../shared/transfer.ts';
import { RUNNER_ABI, toProgram } from '../../chains/evm/actions/runner.ts';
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

/** Where a call of our proxy sends its result back to TON: to whom, and the tokens that it may hold on TAC. */
export function returnIn(encoded: Hex): { recipient: string; tokens: Address[] } | null {
  const [{ token, tokens }, recipient] = decodeAbiParameters(RUN_ARGUMENTS, encoded);
  return recipient === '' ? null : { recipient, tokens: [token, ...tokens] };
}
