// An object URL can be fetched until it is revoked.
const url = URL.createObjectURL(new Blob(['pear'], { type: 'text/plain' }));
const response = await fetch(url);
console.log(response.status, [...response.headers], await response.text());
await fetch(url, { method: 'DELETE' }).catch((error) => console.log(error.message));
URL.revokeObjectURL(url);
await fetch(url).catch((error) => console.log(error.message));
