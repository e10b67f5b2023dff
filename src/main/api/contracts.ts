import { z } from 'zod';
import { must } from '../../shared/collections.ts';
import { evmChain } from '../../shared/config.ts';
import { addressOfOwn } from '../chains/evm/own-contracts.ts';
import { deployContracts, surveyContracts } from '../desk/setup/contracts.ts';
import { editorOf } from '../desk/setup/settings/config-store.ts';
import { online } from './procedure.ts';

const target = z.object({ chain: z.string(), account: z.string().optional() });

export const contracts = {
  survey: online('read')
    .input(target)
    .handler(({ context, input }) => surveyContracts(context.desk, input)),

  /** Returns once they are sent. It also adds the publisher to config.json, which enables it. */
  deploy: online('administer')
    .input(target)
    .handler(async ({ context, input }) => {
      await deployContracts(context.desk, input);
      const survey = await surveyContracts(context.desk, input);

      const batchPublisher = addressOfOwn('BatchPublisher');
      if (evmChain(context.desk.config, survey.chain)?.batchPublisher !== batchPublisher) {
        const editConfig = editorOf(context.configStore, context.principal);
        await editConfig((file) =>
          Object.assign(must(file.chains?.[survey.chain]), { batchPublisher }),
        );
      }
      context.wake();
      return survey;
    }),
};
