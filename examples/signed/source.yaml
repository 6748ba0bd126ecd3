# Applies only revisions that a key of the Secret has signed. Name your repository, and first run:
#   kubectl create secret generic signers --from-file=me.sshpub="$HOME/.ssh/id_ed25519.pub"
apiVersion: kiln.dev/v1alpha1
kind: KclSource
metadata:
  name: signed
spec:
  source:
    git:
      url: https://git.example.com/acme/deploy
      ref:
        branch: main
      verify:
        secretRef:
          name: signers
