import { Button, type ButtonProps, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { labelOfNeed, type Need } from '../../shared/overview.ts';
import { visible } from '../../shared/parsed.ts';
import type { BatchView, NetworkView, TransferView } from '../../shared/views.ts';
import { inDeskWords } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { isWatched, useNetwork } from '../api/network.ts';
import { useAction } from '../api/use-action.ts';
import { Allowed } from '../components/allowed.tsx';
import { Totals } from '../components/amount.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { ReasonDialog } from '../components/form/reason-dialog.tsx';
import { Time } from '../components/time.tsx';
import { paths } from '../routing/paths.ts';
import { useOpenTransfer } from '../routing/use-open-transfer.ts';
import type { Tone } from '../theme/tone.ts';
import { nameOf } from '../transfers/transfer-link.tsx';
import classes from './rows.module.css';

const KINDS: Record<Need['kind'], { tone: Tone; step: string }> = {
  attention: { tone: 'bad', step: 'Look into it' },
  refundable: { tone: 'warn', step: 'Simulate refund' },
  unpaid: { tone: 'warn', step: 'Resend…' },
  refund_not_final: { tone: 'warn', step: 'Open' },
  review: { tone: 'active', step: 'Review' },
  blocked: { tone: 'bad', step: 'See the errors' },
  submitted: { tone: 'active', step: 'Open the batch' },
  rejected: { tone: 'bad', step: 'Open the batch' },
  held: { tone: 'warn', step: 'Open the batch' },
  stopped: { tone: 'warn', step: 'Open the batch' },
  rule: { tone: 'warn', step: 'See why' },
  paused: { tone: 'warn', step: 'Open the batch' },
};

const STEP: ButtonProps = { variant: 'default', size: 'compact-xs', w: 112 };
const QUIET: ButtonProps = {
  variant: 'transparent',
  size: 'compact-xs',
  h: 18,
  px: 0,
  c: 'var(--accent)',
};

type Props = { need: Need; onRefund(id: string): void };

export function NeedRow({ need, onRefund }: Props): ReactNode {
  const { hrefOf } = useOpenTransfer();
  const { tone } = KINDS[need.kind];
  const step = stepOf(need, useNetwork());

  const { name, memo, href } =
    need.kind === 'rule'
      ? {
          name: visible(need.rule.name),
          memo: inDeskWords(need.rule.message),
          href: paths.automation,
        }
      : 'batch' in need
        ? {
            name: visible(need.batch.name),
            memo: rejectionOf(need.batch),
            href: paths.batch(need.batch.id),
          }
        : { name: nameOf(need.transfer), memo: need.transfer.memo, href: hrefOf(need.transfer.id) };

  return (
    <li className={classes.row}>
      <div className={classes.words}>
        <div>
          <Link href={href} className={classes.name} title={name}>
            {name}
          </Link>{' '}
          <span className={classes.detail}>{visible(memo ?? '')}</span>
        </div>
        <Group gap={4} wrap="nowrap" className={classes.detail}>
          <span className={classes.reason} data-tone={tone}>
            {labelOfNeed(need)}
          </span>
          · <Time at={need.since} />
          {(need.kind === 'attention' || need.kind === 'unpaid') && (
            <>
              ·{' '}
              <Allowed to="remedy">
                <Dismiss transfer={need.transfer} />
              </Allowed>
            </>
          )}
        </Group>
      </div>

      <div className={classes.amounts}>{need.kind !== 'rule' && <Totals of={need.amounts} />}</div>
      {need.kind === 'refundable' ? (
        <Button {...STEP} onClick={() => onRefund(need.transfer.id)}>
          {step}
        </Button>
      ) : (
        <Button {...STEP} component={Link} href={href}>
          {step}
        </Button>
      )}
    </li>
  );
}

function rejectionOf({ submission }: BatchView): string | null {
  return submission?.state === 'rejected' ? `${submission.by}: ${submission.reason}` : null;
}

/** A payment that may have been made elsewhere, or whose account cannot sign, is not offered for resending from the list. */
export function stepOf(need: Need, network: NetworkView): string {
  const isDoubtful =
    need.kind === 'unpaid' &&
    (need.transfer.resendAdvice?.verdict === 'unknown' ||
      isWatched(network, need.transfer.account));
  return KINDS[isDoubtful ? 'attention' : need.kind].step;
}

function Dismiss({ transfer }: { transfer: TransferView }): ReactNode {
  const api = useApi();
  const dismiss = useAction(({ reason }: { reason: string }) =>
    api.transfers.dismiss.call({ id: transfer.id, reason }),
  );

  const dialog = (close: () => void): ReactNode => (
    <ReasonDialog
      title={`Dismiss ${nameOf(transfer)}?`}
      submit="Take it off the list"
      action={dismiss}
      onClose={close}
    >
      Do this once it has been dealt with elsewhere. No money moves, and it stays in Transfers with
      the status that it has now. Whoever wants to resend it must overrule your reason.
    </ReasonDialog>
  );
  return (
    <DialogButton {...QUIET} dialog={dialog}>
      Dismiss
    </DialogButton>
  );
}
