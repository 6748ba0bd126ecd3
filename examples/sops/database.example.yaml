# In real use only the encrypted file is committed.
host: db.internal
password: correct-horse-battery
