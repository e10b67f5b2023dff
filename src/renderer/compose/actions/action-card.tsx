import { Group, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { ArrowDown, ArrowUp, X } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { aboutAction } from '../../../shared/actions/read.ts';
import type { Problem } from '../../../shared/problem.ts';
import { StepNumber } from '../../components/actions/step-number.tsx';
import { TYPING_PAUSE_MS } from '../../components/form/typing-pause.ts';
import { ActionErrors } from './action-errors.tsx';
import classes from './actions.module.css';
import type { Card } from './card.ts';
import { CardFields } from './fields/card-fields.tsx';
import { createEditor } from './fields/editor.ts';
import { IconButton } from './icon-button.tsx';
import { type Destination, KINDS } from './kinds.ts';
import { type FieldError, readCard } from './read-card.ts';

type Props = {
  card: Card;
  index: number;
  last: boolean;
  destination: Destination;
  /** The token that is used if this card leaves it blank. */
  inherited: string;
  fieldErrors: readonly FieldError[];
  /** What the desk found wrong with it. */
  errors: readonly Problem[];
  /** The person has tried to submit, so a blank field now shows an error. */
  judged: boolean;
  /** It has just been added, and takes the focus. */
  fresh: boolean;
  onChange(card: Card): void;
  onMove(to: number): void;
  onRemove(): void;
};

export function ActionCard(props: Props): ReactNode {
  const { card, index, last, fieldErrors, errors, judged, fresh, onMove, onRemove } = props;
  const { label, about } = KINDS[card.kind];
  const name = `action ${index + 1}`;
  const body = useRef<HTMLDivElement>(null);

  // A new error is shown only once typing pauses. A fixed one disappears at once.
  const [rested] = useDebouncedValue(card, TYPING_PAUSE_MS);
  const standing = readCard(rested, props.destination).fieldErrors.filter(({ blank }) => !blank);
  const shown = fieldErrors.filter(
    ({ field, blank }) => judged || (!blank && standing.some((each) => each.field === field)),
  );

  const messages = [...shown.filter(({ field }) => field === null), ...errors].map(({ message }) =>
    message.replace(aboutAction(index, ''), ''),
  );

  useEffect(() => {
    if (fresh) body.current?.querySelector<HTMLElement>('input, select')?.focus();
  }, [fresh]);

  return (
    <li
      className={classes.card}
      aria-label={aboutAction(index, label)}
      data-faulty={shown.length + errors.length > 0}
    >
      <div className={classes.head}>
        <StepNumber index={index} />
        <Text fw={600}>{label}</Text>
        <Text c="dimmed" flex={1} truncate>
          {about}
        </Text>
        <Group gap={0} wrap="nowrap">
          <IconButton
            label={`Move ${name} up`}
            icon={ArrowUp}
            off={index === 0}
            onClick={() => onMove(index - 1)}
          />
          <IconButton
            label={`Move ${name} down`}
            icon={ArrowDown}
            off={last}
            onClick={() => onMove(index + 1)}
          />
          <IconButton label={`Remove ${name}`} icon={X} onClick={onRemove} />
        </Group>
      </div>

      <div ref={body} className={classes.body}>
        <CardFields editor={createEditor(props, shown)} />
        <ActionErrors title="This action cannot run" messages={messages} />
      </div>
    </li>
  );
}
