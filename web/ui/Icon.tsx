import type { ReactNode } from 'react';

const circle = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const PATHS = {
  wallet: 'M4 7v10a2 2 0 0 0 2 2h14V9H6a2 2 0 0 1 0-4h11M16 14h.01',
  send: 'M6 18 18 6M9 6h9v9',
  shield: 'M12 3 5 6v6c0 4 3 7.5 7 9 4-1.5 7-5 7-9V6z',
  clock: `${circle(12, 12, 9)}M12 7v5l3 2`,
  blocks: 'm12 3 8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9',
  key: `${circle(8, 15, 4)}M11 12l8-8M16 7l3 3`,
  passkey:
    'M5 15v-4a7 7 0 0 1 14 0v2M8.5 19v-8a3.5 3.5 0 0 1 7 0v4c0 2 .5 3 1.5 4M12 11v5c0 2 .5 3.5 1.5 5',
  people: `${circle(9, 8, 3.5)}M3 20a6 6 0 0 1 12 0M16 5a3.5 3.5 0 0 1 0 6M18 15a6 6 0 0 1 3 5`,
  coin: `${circle(12, 12, 9)}M12 8l4 4-4 4-4-4z`,
  drop: 'M12 3c-4 5-6 8-6 11.5a6 6 0 0 0 12 0C18 11 16 8 12 3z',
  code: 'm8 7-5 5 5 5M16 7l5 5-5 5',
  camera: `M4 8h3l2-3h6l2 3h3v11H4z${circle(12, 13, 3)}`,
  download: 'M12 4v11M7 10l5 5 5-5M5 20h14',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
  plus: 'M12 5v14M5 12h14',
  close: 'M6 6l12 12M18 6 6 18',
  check: 'm5 12.5 4.5 4.5L19 7',
  down: 'm6 9 6 6 6-6',
  info: `${circle(12, 12, 9)}M12 11v5M12 8h.01`,
  alert: 'M12 4 2.5 20h19zM12 10v4M12 17h.01',
  contrast: `${circle(12, 12, 9)}M12 3v18M12 8h7M12 12h9M12 16h7`,
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

/** An icon on a disc, to lead a row. */
export function Tile({ icon }: { icon: IconName }): ReactNode {
  return (
    <span className="tile">
      <Icon name={icon} />
    </span>
  );
}
