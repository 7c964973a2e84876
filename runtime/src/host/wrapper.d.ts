// What the wrapper of a built-in JavaScript file gives it, besides the language's globals. See `modules.rs`.

declare const natives: Record<string, (...values: any[]) => any>;
declare function require(id: string): any;

// The ids that `require` takes are those of the table of modules, not files.
declare module '*';

// This version of TypeScript has no types for it.
declare const Temporal: any;
