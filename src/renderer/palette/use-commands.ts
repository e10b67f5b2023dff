import {
  FilePlus,
  FileSignature,
  type LucideIcon,
  Monitor,
  Moon,
  Play,
  ScanSearch,
  Sun,
} from 'lucide-react';
import { useLocation } from 'wouter';
import { useMay } from '../api/me.ts';
import { useNetwork } from '../api/network.ts';
import { useListedScreens } from '../frame/screens.ts';
import { usePracticeDay } from '../frame/use-practice-day.ts';
import { paths } from '../routing/paths.ts';
import { APPEARANCES, type Appearance, useChooseAppearance } from '../theme/appearance.ts';
import type { Entry } from './entry.ts';

const BADGES: Record<Appearance, { label: string; icon: LucideIcon }> = {
  system: { label: 'Use the system’s theme', icon: Monitor },
  light: { label: 'Use the light theme', icon: Sun },
  dark: { label: 'Use the dark theme', icon: Moon },
};

/** The screens and commands whose names hold every word of `text`. None spends real money. */
export function useCommands(text: string): Entry[] {
  const [, navigate] = useLocation();
  const chooseAppearance = useChooseAppearance();
  const day = usePracticeDay();
  const [mayPlan, mayInvestigate] = [useMay('plan'), useMay('investigate')];
  const mayApprove = useMay('approve');
  const offersDay = useNetwork().network === 'practice' && mayPlan && !day.running;

  const screens = useListedScreens().map(({ label, icon, path }) => ({
    group: 'Go to',
    label,
    icon,
    run: () => navigate(path),
  }));

  const practice = {
    label: 'Run a practice day',
    detail: 'Takes a few seconds, and moves the clock 28 hours',
    icon: Play,
    run: day.run,
  };
  const sign = {
    label: 'Sign a request for approval',
    icon: FileSignature,
    run: () => navigate(paths.signRequest),
  };
  const commands = [
    ...(mayPlan
      ? [{ label: 'New batch', icon: FilePlus, run: () => navigate(paths.newBatch) }]
      : []),
    // Only when it is looked for, since most desks have no approvers.
    ...(mayApprove && text !== '' ? [sign] : []),
    ...(offersDay ? [practice] : []),
    ...APPEARANCES.map((each) => ({ ...BADGES[each], run: () => chooseAppearance(each) })),
  ].map((command) => ({ ...command, group: 'Commands' }));

  const words = text.toLowerCase().split(/\s+/);
  const matching = [...screens, ...commands]
    .filter(({ label }) => words.every((word) => label.toLowerCase().includes(word)))
    .map((entry) => ({ ...entry, key: entry.label }));

  // The palette reads only the journal, and a hash or a link may be from anywhere.
  const investigate = {
    key: 'investigate',
    group: 'Commands',
    label: 'Investigate this on the chains',
    icon: ScanSearch,
    run: () => navigate(paths.investigation(text)),
  };
  return mayInvestigate && /^\S{40,}$/.test(text) ? [investigate] : matching;
}
