/** The build makes this module from ../../page, so that nothing is read from a file at run time. */

export declare const MARKUP: string;
export declare const SCRIPT: string;
export declare const STYLE: string;
