// Under /practice: what no real node offers. A change of state leaves no transaction or log, and is
// as solid as the value that it replaces.
import { z } from 'zod';
import { fromBase58 } from './addresses.ts';
import type { Endpoints, Request } from './request.ts';
import { changeAccount, mint, setBlacklisted } from './roles.ts';

const address = z
  .string()
  .transform(fromBase58)
  .pipe(z.templateLiteral(['0x', z.string()], 'Expected a Tron address, which begins with T.'));
const count = z.int().nonnegative();
const on = z.boolean();

const permission = z.object({
  threshold: z.int().positive(),
  keys: z.array(z.object({ address, weight: z.int().positive() })).min(1),
});

export const STEERING: Endpoints = {
  mint: steer({ address, amount: z.coerce.bigint().nonnegative() }, (chain, asked) =>
    mint(chain, asked.address, asked.amount),
  ),
  blacklist: steer({ address, on }, (chain, asked) =>
    setBlacklisted(chain, asked.address, asked.on),
  ),
  addtrx: steer({ address, sun: count }, (chain, asked) =>
    changeAccount(chain, asked.address, ({ sun }) => ({ sun: sun + asked.sun })),
  ),
  stakeenergy: steer({ address, energy: count }, (chain, asked) =>
    changeAccount(chain, asked.address, () => ({ stakedEnergy: asked.energy })),
  ),
  setpermissions: steer({ address, owner: permission, active: permission }, (chain, asked) => {
    const { owner, active } = asked;
    return changeAccount(chain, asked.address, () => ({ permissions: { owner, active } }));
  }),
  hold: steer({ on }, (chain, asked) => chain.hold(asked.on)),
  cacheids: steer({ on }, (chain, asked) => chain.cacheIds(asked.on)),
  dropqueue: steer({}, (chain) => chain.queue.clear()),
  finalize: steer({}, (chain) => chain.finalize()),
  queue: ({ chain }) => ({ ids: [...chain.queue.keys()] }),
};

function steer<Shape extends z.ZodRawShape>(
  shape: Shape,
  act: (chain: Request['chain'], asked: z.output<z.ZodObject<Shape>>) => unknown,
): Endpoints[string] {
  return async ({ chain, params }) => {
    const { data, error } = z.object(shape).safeParse(params);
    if (error) throw new Error(z.prettifyError(error));

    await act(chain, data);
    return {};
  };
}
