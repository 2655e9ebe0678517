"""What an optimizer does only on request. A board loads each part when it is first used.

The algorithm below sees none of it: it minimises one number over the unit box, as ever.
"""
