import { openBoxOffice, type Venue } from 'box-office'
import * as forEffect from 'box-office/effect'
import * as forFpTs from 'box-office/fp-ts'
import * as forRxjs from 'box-office/rxjs'

export const promise = (venue: Venue) => openBoxOffice(venue).view('A1')
export const observable = (venue: Venue) => forRxjs.openBoxOffice(venue).view('A1')
export const task = (venue: Venue) => forFpTs.openBoxOffice(venue).view('A1')
export const effect = (venue: Venue) => forEffect.openBoxOffice(venue).view('A1')
